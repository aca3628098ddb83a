"""What an editor needs to know about the text of a grammar or a suite, as plain data.

The language server and the playground both use this package. Make a `Draft` after each edit:

    draft = Draft("main.fcfg", {"main.fcfg": text, "words.fcfg": unsaved_words})
    draft.grammar                       # a Grammar, or None; draft.loaded has the error

| Call | Returns |
|---|---|
| `findings_in(draft)` | A `Finding` for each mistake of reading, or else those of `check` |
| `highlights(draft, file)`, `suite_highlights(text)` | A `Highlight` for each name and sign |
| `completions(draft, file, line, column)` | The `Completion`s at the cursor, best first |
| `suite_completions(draft, text, line, column)` | The same in a suite |
| `suite_lines(draft, text)` | A `SuiteLine` for each sentence, with its explanation |
| `suite_progress(draft, text)` | The same one by one: all verdicts, then the explanations |
| `repair_fixes(draft, text)` | A `Fix` for each repair after which the suite passes |
| `draft.occurrence_at(file, line, column)`, `name_in_suite(…)` | The `name` for the next four |
| `definitions(draft, name)`, `references(draft, name)` | A `FileSpan` for each |
| `description(draft, name)` | A `Description`, to show where the pointer rests |
| `rename(draft, name, new)` | `Change`s. It raises `RenameError`, as `check_renamable` does |
| `outline(draft, file)` | A `Heading` for each declaration and each run of rules |
| `main_file_of(file, texts)`, `grammar_of_suite(…)` | The main file for a `Draft` |

The results are in `data`, and places and edits are those of `fstruct.changes`. Lines and columns
count from 1. A column counts the code points of the text as it was given, with any line ends and
decomposed letters. No mistake in a text raises an error.

Colours, completion and navigation in a grammar only scan the text, so they are quick for any
grammar and work while it has mistakes. A scan gives `passages` with `mentions` of names: `scanner`
finds them in a statement of the usual notation, and `passages` in all other texts. Findings and
all that is about a suite load the grammar, once for each draft. A quick fix is made by the reader
or the check that finds the mistake; `positions` only fits it to the editor's text.
"""
