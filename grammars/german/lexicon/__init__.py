"""The outside lexicons for German: `lexicon` is german-words, and `listed_nouns` is german-nouns.

| Modules | Job |
|---|---|
| `lexicon` | Chooses among the offers, by parsing |
| `offers`, `split_verbs`, `respelling` | What the place in a sentence allows |
| `look_up` | All uses of one word, from the modules of the next row |
| `nouns`, `names`, `verbs`, `adjectives`, `numbers`, `compounds` | One kind of word each |
| `known_words`, `noun_table`, `word_list`, `conjugation` | The grammar and the other sources |
"""
