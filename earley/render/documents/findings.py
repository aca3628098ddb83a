from earley.render.documents.reports import finding_blocks as finding_blocks
