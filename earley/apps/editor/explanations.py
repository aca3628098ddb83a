"""The explanation of a failing line, as `earley test` gives it, but with short names of files."""

import os
import re
from collections.abc import Iterator
from textwrap import dedent, wrap

from earley.apps.editor.data import FileRange
from earley.apps.editor.draft import Draft
from earley.apps.editor.positions import whole_line
from earley.authoring.suites.running import Outcome, SuiteReport
from earley.render.text.reports import suite_lines
from fstruct.errors import visible
from grammar.files.bundled import short_name

_WIDTH = 80
_DRAWN = re.compile("[─│├└]")


def explanation_of(outcome: Outcome, draft: Draft) -> tuple[str, tuple[FileRange, ...]]:
    """Return the explanation, and the lines of the grammar that it names."""
    _complaint, *rows, _summary = suite_lines(SuiteReport([outcome]), None)
    text = dedent("\n".join(row.plain for row in rows)).strip("\n")
    read = draft.grammar.texts if draft.grammar else ()
    files = {visible(short_name(file)): draft.name_of(file) for file in read}
    folder, causes = os.path.dirname(draft.main), list[FileRange]()

    def shortened(place: re.Match[str]) -> str:
        file = files[place[1]]
        causes.append(FileRange(file, whole_line(draft.lines(file), int(place[2]) - 1)))
        return f"{visible(file.removeprefix(folder + os.sep) if folder else file)}:{place[2]}"

    text = re.sub(rf"(?<![^\s(])({'|'.join(map(re.escape, files))}):(\d+)", shortened, text)
    return "\n".join(_wrapped(text.split("\n"))), tuple(dict.fromkeys(causes))


def _wrapped(rows: list[str]) -> Iterator[str]:
    """Wrap the prose, but not the trees, and not a sentence that has words underlined."""
    for row, below in zip(rows, [*rows[1:], ""], strict=True):
        if len(row) <= _WIDTH or _DRAWN.search(row + below):
            yield row
        else:
            margin = "  " * (len(row) - len(row.lstrip()))
            yield from wrap(
                row,
                _WIDTH,
                subsequent_indent=margin,
                break_long_words=False,
                break_on_hyphens=False,
            )
