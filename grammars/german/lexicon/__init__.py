"""The outside lexicons for German: `lexicon` is german-words, and `noun_table` is german-nouns.

| Modules | Job |
|---|---|
| `lexicon` | Chooses among the offers, by parsing |
| `offers` | The `uses` that a word's place in the sentence allows |
| `look_up` | All uses of one word, from the modules of the next row |
| `nouns`, `names`, `verbs`, `adjectives`, `numbers`, `compounds` | One kind of word each |
| `known_words`, `noun_table`, `word_list` | The grammar and the other sources |
| `spelling`, `sorted_lines` | Other spellings of a word; the format of the two lists |

This package is loaded under another name, so its modules import each other relatively.
"""
