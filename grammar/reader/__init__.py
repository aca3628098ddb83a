"""Reads the grammar format: `lines` finds statements, `parser` their syntax, `assembly` rules."""
