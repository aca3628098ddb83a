"""Results as documents: blocks of plain data, which each of the `formats` can draw.

`blocks` defines the parts of a document. Each other module composes one kind of result. Its
functions yield their blocks one by one, so a document can be drawn only once.
"""
