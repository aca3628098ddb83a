"""Files: reading and writing their `text`, the `bundled` grammars, and the `source` of a rule.

`decoding` turns bytes into text, `guessing` finds their encoding, and `garbled` explains a word
that was read in the wrong one.
"""
