"""Results as documents: plain data that each of the `formats` can draw.

`blocks` has the parts of a document, `figures` makes drawable trees, and `composing` the whole.
"""
