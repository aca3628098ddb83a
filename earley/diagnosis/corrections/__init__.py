"""Finds small changes to a rejected sentence after which it parses.

The `search` puts many `edits` into one `lattice`, and parses them all at once. `costs` ranks those
that succeed, and `causes` says which rule the corrected sentence uses. `corrector` calls them.
"""
