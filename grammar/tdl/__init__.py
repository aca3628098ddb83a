"""Reads typed grammars, which are written in DELPH-IN's Type Description Language (TDL).

`configuration` reads ACE's settings, and `files` follows the includes. `statements` cuts a file
into statements, which `parser` reads with lark. `assembly` builds the hierarchy, the rules and the
entries. The result is a `TypedContents`. A faulty definition is left out and its `Problem` is
kept, so the rest of the grammar can still be used.
"""
