"""Finds the shortest sentences on which two grammars differ.

`languages` builds all sentences of one length from the bottom up, as one decision diagram for each
category. `comparer` subtracts one grammar's diagram from the other's, tries
random sentences where that is too much work, and confirms each difference with both parsers.
`submissions` does this for a folder of homework.
"""
