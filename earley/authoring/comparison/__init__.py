"""Finds the shortest sentences on which two grammars differ.

`languages` computes all sentences of one length, as `sentence_sets` that stay small. `comparer`
subtracts them, tries random sentences where that is too much work, and confirms each difference.
"""
