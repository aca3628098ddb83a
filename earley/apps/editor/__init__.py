"""What an editor needs to know about the text of a grammar or a suite, as plain data.

The language server and the playground both use this package. Make a `Draft` after each edit:

    draft = Draft("main.fcfg", {"main.fcfg": text, "words.fcfg": unsaved_words})
    draft.grammar                       # a Grammar, or None; draft.loaded has the error

| Call | Returns |
|---|---|
| `notices(draft)` | A `Notice` for each finding of the reader or of `check`, with its fixes |
| `highlights(draft, file)`, `suite_highlights(text)` | A `Highlight` for each name and sign |
| `completions(draft, file, line, column)` | The `Completion`s at the cursor, best first |
| `suite_completions(draft, text, line, column)` | The same in a suite |
| `suite_lines(draft, text)` | A `SuiteLine` for each sentence, with its explanation |
| `suite_progress(draft, text)` | The same one by one: all verdicts, then the explanations |
| `repair_fixes(draft, text)` | A `Fix` for each repair after which the suite passes |
| `draft.occurrence_at(file, line, column)`, `name_in_suite(…)` | The `name` for the next four |
| `definitions(draft, name)`, `references(draft, name)` | A `FileRange` for each |
| `description(draft, name)` | A `Description`, to show where the pointer rests |
| `rename(draft, name, new)` | `TextChange`s. It raises `RenameError`, as `check_renamable` does |
| `outline(draft, file)` | A `Heading` for each declaration and each run of rules |
| `main_file_of(file, texts)`, `grammar_of_suite(…)` | The main file for a `Draft` |
| `applied(text, changes)` | The text of one file after the `TextChange`s of a `Fix` |

The results are named tuples; see `data`. Lines and columns count from 0. A column counts code
points, so JavaScript and most editors must convert it where a line has an emoji or the like.
Texts may have any line ends, and decomposed letters. No mistake in a text raises an error.

Highlights and completions in a grammar only scan the text, and are quick for any grammar. Notices
and all that is about a suite load the grammar, once for each draft.
"""

from earley.apps.editor.completion import completions, suite_completions
from earley.apps.editor.data import (
    Completion,
    Description,
    FileRange,
    Fix,
    Heading,
    Highlight,
    Kind,
    Notice,
    SuiteLine,
    TextChange,
    TextRange,
)
from earley.apps.editor.descriptions import description
from earley.apps.editor.draft import Draft
from earley.apps.editor.files import grammar_of_suite, main_file_of
from earley.apps.editor.findings import notices
from earley.apps.editor.highlighting import highlights, suite_highlights
from earley.apps.editor.navigation import definitions, references
from earley.apps.editor.outlines import outline
from earley.apps.editor.positions import applied
from earley.apps.editor.renaming import RenameError, check_renamable, rename
from earley.apps.editor.repairs import repair_fixes
from earley.apps.editor.suite_text import name_in_suite
from earley.apps.editor.suites import suite_lines, suite_progress

__all__ = [
    "Completion",
    "Description",
    "Draft",
    "FileRange",
    "Fix",
    "Heading",
    "Highlight",
    "Kind",
    "Notice",
    "RenameError",
    "SuiteLine",
    "TextChange",
    "TextRange",
    "applied",
    "check_renamable",
    "completions",
    "definitions",
    "description",
    "grammar_of_suite",
    "highlights",
    "main_file_of",
    "name_in_suite",
    "notices",
    "outline",
    "references",
    "rename",
    "repair_fixes",
    "suite_completions",
    "suite_highlights",
    "suite_lines",
    "suite_progress",
]
