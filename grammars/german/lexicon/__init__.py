"""The outside lexicons for German: `lexicon` is german-words, and `noun_table` is german-nouns.

| Modules | Job |
|---|---|
| `lexicon` | Offers the uses that a word's place allows, and chooses among them by parsing |
| `look_up` | All uses of one word: as a compound, and from the modules of the next row |
| `nouns`, `verbs`, `adjectives` | One kind of word each, with names and numbers |
| `uses`, `noun_table`, `word_list` | The grammar and the other sources |
| `spelling`, `sorted_lines` | Other spellings of a word; the format of the two lists |

This package is loaded under another name, so its modules import each other relatively.
"""
