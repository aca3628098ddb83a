"""Turns results into output, in three stages. Nothing here parses, and nothing prints.

    wording/     English sentences, as plain strings
    documents/   a list of blocks for each kind of result: prose, marked words, trees, tables
    formats/     draws any blocks: for the terminal, or as HTML, SVG, LaTeX or Graphviz

So a result is composed once, and a format knows no kind of result:

    terminal.lines(parse_blocks(report), width=80)
    document_in("svg", parse_blocks(report))

JSON and CSV are in `formats` too. They are for programs, so they take the results themselves.
`showing` chooses the document for `print`, for notebooks and for `earley.draw`.

A new kind of result needs a function in `documents`. A new format needs a module in `formats`.
"""
