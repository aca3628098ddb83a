"""Finds the smallest edits of a grammar after which its suites pass.

The `search` takes one `version` of the grammar after another. Each module in `proposers` suggests
edits for it, from the `analyses` of the sentences. A `trial` parses the suite with an edit, and
only what passes comes back as `data`. Where nothing does, `alike_words` may say why.
"""
