from earley.render.documents.reports import score_blocks as score_blocks
