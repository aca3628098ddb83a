"""Reads typed grammars, which are written in DELPH-IN's Type Description Language (TDL).

`configuration` reads ACE's settings, and `statements` reads one file. `assembly` follows the
includes, and builds the hierarchy, the rules and the entries. The result is a `TypedContents`. A
faulty definition is left out and its `Problem` is kept, so the rest can still be used.
"""
