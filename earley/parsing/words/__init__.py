"""From a sentence, as a person types it, to the words of a grammar.

`tokens` cuts it and matches the tokens, and `pieces` cuts an unknown token further. For a word that
the grammar lacks, one of the outside `lexicons` may add entries, in an `extended_grammar`.
"""
