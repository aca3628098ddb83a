"""The engine for typed grammars.

`morphology` cuts a sentence, and strips the affixes of each token back to stems. `chart` applies
the lexical rules and then the other rules from the bottom up. Its tables unify each pair of signs
only once, and a quick check rules out most pairs before that. It fills the same packed forest as
the other parsers, but two rules never give the same reading here.

The chart leaves out the restrictor's features, and those that keep a phrase's history. Otherwise
each derivation would have its own node. So `replay` unifies each derivation once more as a whole,
and the `engine` keeps those that succeed. Counting therefore takes time for each reading. If the
chart has a cycle or grows without end, the sentence is parsed again with all features.

`trees` gives the readings their labels and structures, and `mrs` their meaning.
"""
