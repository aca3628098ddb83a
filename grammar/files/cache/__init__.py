"""Keeps a grammar with a large lexicon on the disk, packed so that a run builds only what it uses.

Reading such a lexicon takes seconds, but a sentence needs only a few of its entries.

- A grammar with a mistake is never stored, so messages always come from the reader. Nor is one
  with terms, sequences or sets, or one from a string.
- Iterating over `Grammar.rules` or `by_first_daughter` builds all rules. An index or a look-up
  builds only what it needs. So an analysis of features should read `Grammar.samples`.
- Only the files that were written last are kept, and any of them may be deleted.
"""
