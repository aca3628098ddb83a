"""Writes a grammar as `text` that loads again, or as `html` for notebooks."""
