"""The CSV format, for a spreadsheet."""

import csv
import io
import re
from collections.abc import Collection, Sequence

from fstruct.errors import visible

_NOT_TEXT = re.compile(
    r"""\s* (?: [-=+@＝＋－＠'\#]                # a formula, or an error value
            | [\d\W]* \d                         # a number, a time or a date
            | (?:true|false) \s* $
            | [^\W\d]{3,9} [. -]+ \d [\d\W]* $   # a date that begins with its month
        )""",
    re.IGNORECASE | re.VERBOSE,
)
"""The beginnings of what a spreadsheet would not take for text."""


def csv_text(table: Sequence[Sequence[str]], numeric: Collection[str]) -> str:
    """Return `table`, whose first row is the header. Only the columns `numeric` hold numbers.

    Any other cell that does not look like text gets an apostrophe in front, and so stays text.
    """
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    for row in table:
        cells = list(map(visible, row))
        for at, name in enumerate(table[0]):
            if name not in numeric and _NOT_TEXT.match(cells[at]):
                cells[at] = "'" + cells[at]
        writer.writerow(cells)
    return buffer.getvalue()
