"""Reads grammars in two other notations: `bnf`, and the `weighted` rules of .gr files.

Both give plain grammars. No text that the ordinary reader accepts is taken for one of them. Both
hand the ordinary reader's statements to its `Assembly`, which builds the rules.
"""
