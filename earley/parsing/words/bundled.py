"""The outside lexicons that come with the bundled grammars.

They are listed here and not as entry points, because reading those slows every start.
"""

from grammar.files.locating import FOLDER

__path__ = [str(FOLDER)]
"""Makes the folder `grammars` importable below this module. Under its own name, a user's file or
folder with that common name would hide it."""

BUNDLED_LEXICONS = {
    "german-nouns": (f"{__name__}.german.lexicon.noun_table", "categories"),
    "german-words": (f"{__name__}.german.lexicon.lexicon", "GermanWords"),
}
"""For each name, a module and what to take from it."""
