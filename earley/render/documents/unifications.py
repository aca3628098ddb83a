from earley.render.documents.reports import unify_blocks as unify_blocks
