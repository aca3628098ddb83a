from grammar.files.locating import FOLDER as FOLDER
from grammar.files.locating import SUFFIXES as SUFFIXES
from grammar.files.locating import bundled_grammars as bundled_grammars
from grammar.files.locating import short_name as short_name
from grammar.files.locating import suite_beside as suite_beside
