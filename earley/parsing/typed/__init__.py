"""The parser for typed grammars.

`tokens` cuts a sentence, and `morphology` strips the affixes of each token back to stems. `chart`
applies the lexical rules and then the other rules from the bottom up, with the unifications of
`tables`. It fills the same packed forest as the other parsers. The chart leaves out the features
that only collect a meaning, so `replay` unifies each derivation once more as a whole, and `engine`
keeps those that succeed. `trees` gives them their labels and structures, and `mrs` their meaning.
"""
