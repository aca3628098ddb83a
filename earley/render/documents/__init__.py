"""Results as documents: plain data that each of the `formats` can draw.

`blocks` defines the parts of a document, `figures` makes drawable trees, and `composing` puts whole
documents together. Those for `traces` and for LL and LR `tables` have modules of their own.
"""
