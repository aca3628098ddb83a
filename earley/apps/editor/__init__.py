"""What an editor needs to know about the text of a grammar or a suite, as plain data.

The language server and the playground both use this package. Make a `Draft` after each edit:

    draft = Draft("main.fcfg", {"main.fcfg": text, "words.fcfg": unsaved_words})
    draft.grammar                       # a Grammar, or None; draft.loaded has the error

Pass it to the functions of `completion`, `navigation`, `renaming` and `findings`.
The results are in `data`, and places and edits are those of `fstruct.changes`. Lines and columns
count from 1. A column counts the code points of the text as it was given, with any line ends and
decomposed letters. No mistake in a text raises an error.

Colours, completion and navigation in a grammar only scan the text, so they are quick for any
grammar and work while it has mistakes. A scan gives `Passage`s with `Mention`s of names: `scanner`
finds them in a statement of the usual notation, and `passages` in all other texts. Findings and
all that is about a suite load the grammar, once for each draft. A quick fix is made by the reader
or the check that finds the mistake; `positions` only fits it to the editor's text.
"""
