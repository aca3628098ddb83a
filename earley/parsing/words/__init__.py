"""From a sentence, as a person types it, to the words of a grammar.

`tokens` cuts it and matches the tokens. For a word that the grammar lacks, one of the outside
`lexicons` may add entries, in an `extended_grammar`.
"""
