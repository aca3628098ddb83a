"""The outside lexicons for German: `lexicon` is german-words, and `listed_nouns` is german-nouns.

`lexicon` asks a module for each kind of word, which answers with `WordUse`s. They draw on the
grammar (`known_words`), on `noun_table`, and with the extra on `word_list`.
"""
