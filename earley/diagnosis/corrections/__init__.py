"""Finds small changes to a rejected sentence after which it parses.

The `search` puts many edits into one `lattice`, and the ordinary chart parses them all at once.
Words with the same entries are one word there. The likeliest function words are tried a few at a
time. The lattices with whole open word classes come last, and only if they are needed. `costs`
ranks the edits that succeed. Each correction says which rule the corrected sentence uses.
"""
