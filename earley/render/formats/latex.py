"""LaTeX: a standalone document. Its trees use the package `forest`, and can be copied as is."""

from collections.abc import Iterable, Iterator

from earley.render.documents.blocks import (
    Block,
    Figure,
    Pictures,
    Prose,
    Row,
    Table,
    Triangle,
    Words,
    flattened,
)
from earley.render.formats import stack_graphs
from fstruct.display.matrix import Matrix
from fstruct.errors import visible

_LINES_PER_SHEET, _ROOM_FOR_HEADINGS = 60, 10
_WIDEST_COLUMN, _WIDEST_GRID = 80, 110
"""In characters. A wider column is wrapped, and a wider grid is cut into parts."""
_LINES_PER_LEVEL = 3
"""One level of a tree is about as high as this many lines."""
_ESCAPES = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    # Braces keep these out of ligatures, and out of forest's own brackets.
    **{sign: "{" + sign + "}" for sign in "[]-,`!?"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "'": r"\textquotesingle{}",
    "…": r"\dots{}",
    "ε": r"\ensuremath{\varepsilon}",
    "γ": r"\ensuremath{\gamma}",
    "→": r"\ensuremath{\rightarrow}",
    "•": r"\ensuremath{\bullet}",
    "⊔": r"\ensuremath{\sqcup}",
    "′": r"\ensuremath{'}",
    "⊣": r"\ensuremath{\dashv}",
    "⊢": r"\ensuremath{\vdash}",
    "⊥": r"\ensuremath{\bot}",
    "∅": r"\ensuremath{\emptyset}",
    "←": r"\ensuremath{\leftarrow}",
    "↩": r"\ensuremath{\hookleftarrow}",
    "✗": r"\ensuremath{\times}",
    "✓": r"\ensuremath{\surd}",
}
_TONES = {
    "title": r"\bfseries ",
    "good": r"\color{green!40!black}",
    "bad": r"\color{red}",
    "faint": r"\color{black!60}",
    "code": r"\ttfamily ",
}
_PREAMBLE = r"""\documentclass[multi=sheet,border=8pt]{standalone}
\usepackage{iftex}
\ifPDFTeX\usepackage[T1]{fontenc}\usepackage{lmodern}\fi
\usepackage{array,forest}
\newenvironment{sheet}{}{}
"""
_TAG = r"{\setlength{\fboxsep}{1pt}\fbox{\scriptsize %d}}\,"
_ROOMY = r"\setlength{\extrarowheight}{2pt}"
_TREE_STYLE = "for tree={anchor=north, parent anchor=south, child anchor=north}"


def matrix(value: Matrix, is_category: bool = True) -> str:
    tag = _TAG % value.tag if value.tag else ""
    name = _text(value.text)
    if name and (value.rows or is_category):
        name = rf"\textbf{{{name}}}"
    if not value.rows:
        return tag + name
    rows = [rf"\multicolumn{{2}}{{@{{}}l@{{}}}}{{{name}}}"] if name else []
    for row in value.rows:
        feature = _toned(rf"\footnotesize {_text(row.label)}", "bad" * row.is_marked)
        is_clashing = row.is_marked and not row.value.rows
        rows.append(f"{feature} & {_toned(matrix(row.value, False), 'bad' * is_clashing)}")
    return tag + r"$\left[" + _tabular(r"@{}l@{\ }l@{}", rows) + r"\right]$"


def tree(figure: Figure) -> str:
    return "\n".join([r"\begin{forest}", _TREE_STYLE, *figure.fold(_node), r"\end{forest}"])


def document(blocks: Iterable[Block]) -> str:
    """Return `blocks` as a LaTeX document.

    Each page (a `sheet`) is cut to the size of its content. It ends after a picture, or when it
    is full.
    """
    sheets: list[list[str]] = [[]]
    used = 0
    for block in flattened(blocks):
        for part, lines in _parts(block):
            if used + lines > _LINES_PER_SHEET + _ROOM_FOR_HEADINGS:
                sheets.append([])
                used = 0
            sheets[-1].append(f"\\hbox{{{part}}}")
            used += lines
        if isinstance(block, Pictures):
            sheets.append([])
            used = 0
    gap = "\n\\medskip\n"
    body = "".join(
        f"\\begin{{sheet}}\\vbox{{\n{gap.join(parts)}\n}}\\end{{sheet}}\n"
        for parts in sheets
        if parts
    )
    return f"{_PREAMBLE}{_stand_ins(body)}\\begin{{document}}\n{body}\\end{{document}}\n"


def _stand_ins(body: str) -> str:
    """Return declarations that make pdfLaTeX print U+XXXX for each character that it lacks.

    pdfLaTeX has only Latin letters, and `body` may have others.
    """
    codes = sorted(ord(character) for character in set(body) if not character.isascii())
    lines = [
        f"\\ifcsname u8:\\detokenize{{{chr(code)}}}\\endcsname\\else"
        f"\\DeclareUnicodeCharacter{{{code:04X}}}{{{{\\tiny U+{code:04X}}}}}\\fi\n"
        for code in codes
        if code > 0xFF
    ]
    return f"\\ifPDFTeX\n{''.join(lines)}\\fi\n" if lines else ""


def _text(content: str) -> str:
    escaped = "".join(_ESCAPES.get(character, character) for character in visible(content))
    return escaped.replace("  ", r" \ ")


def _toned(content: str, tone: str) -> str:
    return f"{{\\leavevmode{_TONES[tone]}{content}}}" if tone in _TONES else f"{{{content}}}"


def _node(figure: Figure, children: list[list[str]]) -> list[str]:
    own = rf"\textit{{{_text(figure.label.text)}}}" if figure.is_word else matrix(figure.label)
    mark = [_toned(_text(figure.mark), "bad")] * bool(figure.mark)
    if below := [*map(_text, figure.lines), *mark]:
        own = _tabular("@{}c@{}", [own, *below])
    head = f"[{{{own}}}" + ", edge={red, very thick}" * figure.is_on_path
    return (
        [head, *(f"  {row}" for child in children for row in child), "]"]
        if children
        else [f"{head}]"]
    )


def _parts(block: Prose | Words | Pictures | Table) -> Iterator[tuple[str, int]]:
    """Yield the boxes of `block`, each with the number of lines that it takes on a sheet."""
    match block:
        case Prose(content, tone):
            yield _paragraph(_toned(_text(content), tone)), 1
        case Words(tokens, marked):
            words = (
                _toned(rf"\underline{{{_text(w)}}}", "bad") if at in marked else _text(w)
                for at, w in enumerate(tokens)
            )
            yield _paragraph(" ".join(words)), 1
        case Pictures(figures):
            yield "\\qquad\n".join(_picture(caption, figure) for caption, figure in figures), 0
        case Table():
            for part in block.parts(_WIDEST_GRID):
                yield from _tables(part)
            if block.triangle:
                yield (
                    _triangle(block.triangle),
                    sum(map(block.triangle.height, block.triangle.ends)),
                )


def _picture(caption: str, figure: Figure) -> str:
    drawing = tree(figure) if figure.children else matrix(figure.label)
    return f"\\vtop{{\\hbox{{\\strut{_toned(_text(caption), 'faint')}}}\\hbox{{%\n{drawing}}}}}"


def _paragraph(content: str) -> str:
    return f"\\parbox{{16cm}}{{\\raggedright\\strut {content}}}"


def _tabular(columns: str, rows: Iterable[str], gap: str = " ") -> str:
    body = f" \\\\{gap}".join(rows)
    return rf"\begin{{tabular}}{{{columns}}}{body}\end{{tabular}}"


def _tables(table: Table) -> Iterator[tuple[str, int]]:
    """Yield `table` in pieces that fit on a sheet, each with its number of lines."""
    widths = table.column_widths()
    if table.kind == "grid":
        layout, rule = "|" + "c|" * len(widths), r"\hline "
    else:
        wrapped = r">{\raggedright\arraybackslash}p{15cm}"
        layout, rule = "".join(wrapped if w > _WIDEST_COLUMN else "l" for w in widths), ""
    header = rule + " & ".join(_toned(_text(cell), "title") for cell in table.header)
    pieces: list[list[str]] = [[]]
    heights = [0]
    for row in table.rows:
        height = _height(table, row)
        if pieces[-1] and heights[-1] + height > _LINES_PER_SHEET:
            pieces.append([])
            heights.append(0)
        begins_state = table.kind == "states" and row.cells[0]
        is_ruled = (rule or begins_state) if pieces[-1] else any(table.header)
        first, *others = _row_lines(table, row)
        pieces[-1] += [r"\hline " * bool(is_ruled) + first, *others]
        heights[-1] += height
    for lines, height in zip(pieces, heights, strict=True):
        rows = [*[header] * any(table.header), *lines, *[rule] * bool(rule)]
        yield _ROOMY + _tabular(layout, rows, gap="\n"), height + 1


def _row_lines(table: Table, row: Row) -> Iterator[str]:
    def across(content: str) -> str:
        return rf"& \multicolumn{{{len(row.cells) - 1}}}{{l}}{{{content}}}"

    if row.heading:
        yield across(r"\rule{0pt}{3.5ex}" + _toned(_text(row.heading), "title"))
    yield " & ".join(_toned(_text(cell), row.tone_at(at)) for at, cell in enumerate(row.cells))
    if row.graph:
        yield across(stack_graphs.tikz(row.graph, _text))
    if table.shows_figures and row.figures:
        trees = (rf"\vtop{{\kern0pt\hbox{{{tree(figure)}}}\kern6pt}}" for figure in row.figures)
        yield across("\\quad\n".join(trees))
    for remark in row.remarks:
        content = _toned(_text(remark), "faint")
        yield across(_paragraph(content) if len(remark) > _WIDEST_COLUMN else content)


def _height(table: Table, row: Row) -> int:
    """Return about how many lines `row` takes."""
    texts = [max(row.cells, key=len), *row.remarks]
    lines = bool(row.heading) + sum(1 + len(text) // _WIDEST_COLUMN for text in texts)
    lines += stack_graphs.height_in_lines(row.graph) if row.graph else 0
    figures = row.figures if table.shows_figures else ()
    return lines + _LINES_PER_LEVEL * max((each.fold(_levels) for each in figures), default=0)


def _levels(_: Figure, below: list[int]) -> int:
    return 1 + max(below, default=0)


def _triangle(block: Triangle) -> str:
    room = r"\rule[-3ex]{0pt}{7ex}\hspace{4em}" * block.is_blank
    rows = []
    for end in block.ends:
        names = (map(_text, block.names(start, end)) for start in range(end))
        cells = [rf"\multicolumn{{1}}{{c|}}{{{room}{_tabular('@{}c@{}', n)}}}" for n in names]
        number = rf"\multicolumn{{1}}{{r|}}{{{_toned(str(end), 'faint')}}}"
        # The line above a row is also the line below the longer row before it.
        line = rf"\cline{{2-{min(end + 1, len(block.tokens)) + 1}}}"
        rows.append(line + " & ".join([number, *cells]))
    starts = (_toned(str(start), "faint") for start in range(len(block.tokens)))
    rows.append(" & ".join([r"\cline{2-2}", *starts]))
    rows.append(" & ".join(["", *(rf"\textit{{{_text(token)}}}" for token in block.tokens)]))
    return _ROOMY + _tabular("r" + "c" * len(block.tokens), rows, gap="\n")
