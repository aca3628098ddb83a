from grammar.notation.editing.changes import refuse_unwritable as refuse_unwritable
from grammar.notation.editing.changes import save_edits as save_edits
