from grammar.notation.reader.spans import WrittenValue as WrittenValue
from grammar.notation.reader.spans import written as written
