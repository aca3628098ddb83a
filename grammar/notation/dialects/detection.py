from grammar.files.locating import Dialect as Dialect
from grammar.files.locating import dialect_of as dialect_of
