"""`why` for typed grammars, which have no backbone.

The chart is filled again with at most one clash, then two, and so on. `near_misses` takes one
derivation through each unification that failed there, and `clashes` traces its types to their
definitions. `corrections` tries other forms of each word, and moves or drops words. `words`
explains a token that is no word, and `costs` ranks all that was found.
"""
