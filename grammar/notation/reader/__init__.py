"""Reads the grammar format.

`lines` finds the statements, `parser` parses each one, and `assembly` builds the rules from them.
"""
