"""`why` for typed grammars, which have no backbone.

The `diagnoser` fills the chart again with at most one clash, then two, and so on. `clashes` takes
one derivation through each unification that failed there, and traces its types to their
definitions. `corrections` tries other forms of each word, and moves or drops words.
"""
