"""Finds the smallest edits of a grammar after which its suites pass.

`repairing` has the function `repair`. Its `search` takes one `version` of the grammar after
another. For each version:

1. The suspects are the rules in the readings of a bad sentence, and in the near misses of a good
   one. A near miss is a derivation that only a few clashes of features prevent.
2. Each module in `proposers` suggests edits of the suspects, with their `costs`. An edit of
   features is first tested in those `analyses` alone, without parsing.
3. `grammar.notation.editing` finds the ways to write the edit, through macros and paradigms.
4. Cheapest first, the changed text is read, with only the entries that the suite needs. A `Trial`
   parses the suite with it.
5. An edit that does `harm` is dropped. One that mends only some sentences leads to a further
   version. The good sentences are mended first; then `learning` may keep the starred ones out.

Then `verdicts` confirms each repair and weighs its rivals, and the result is plain `data`.
Where no repair is found, `alike_words` may say why.
"""
