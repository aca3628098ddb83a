"""LaTeX: a standalone document. Its trees use the package `forest`, and can be copied as is."""

from collections.abc import Iterable, Iterator

from earley.render.documents.blocks import Block, Prose, Row, Table, Triangle, Words
from earley.render.formats.drawing.stack_graphs import stack_layout, tikz, too_large
from earley.render.formats.figures import Figure, Figures, SimpleBlock, figure_of, flattened
from fstruct.display.matrix import Matrix
from fstruct.errors import visible

_LINES_PER_SHEET = 60  # a table is cut into pieces of this height
_ROOM_FOR_HEADINGS = 10  # the further lines that a sheet may have
_LINES_PER_LEVEL = 3  # one level of a tree is about as high as this
_WIDEST_COLUMN = 80  # characters; a wider column is wrapped
_WIDEST_GRID = 110  # characters; a wider grid is cut into parts
_DEEPEST_INDENT = 40  # levels of a tree; to indent deeper would make the file quadratic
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
_TRANSLATION = str.maketrans(_ESCAPES)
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
_RULE = r"\hline "
_WRAPPED_COLUMN = r">{\raggedright\arraybackslash}p{15cm}"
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
        feature = _toned(rf"\footnotesize {_text(row.label)}", "bad" if row.is_marked else "plain")
        content = matrix(row.value, is_category=False)
        rows.append(f"{feature} & {_toned(content, 'bad' if row.is_clashing else 'plain')}")
    return tag + r"$\left[" + _tabular(r"@{}l@{\ }l@{}", rows) + r"\right]$"


def tree(figure: Figure) -> str:
    lines = [
        "  " * min(depth, _DEEPEST_INDENT) + (_opening(node) if node else "]")
        for node, depth in figure.walk()
    ]
    return "\n".join([r"\begin{forest}", _TREE_STYLE, *lines, r"\end{forest}"])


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
        if isinstance(block, Figures):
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
    escaped = visible(content).translate(_TRANSLATION)
    return escaped.replace("  ", r" \ ")


def _toned(content: str, tone: str) -> str:
    return f"{{\\leavevmode{_TONES[tone]}{content}}}" if tone in _TONES else f"{{{content}}}"


def _opening(figure: Figure) -> str:
    """Return a node up to its children, for which it leaves its bracket open."""
    own = rf"\textit{{{_text(figure.label.text)}}}" if figure.is_word else matrix(figure.label)
    below = list(map(_text, figure.lines))
    if figure.mark:
        below.append(_toned(_text(figure.mark), "bad"))
    if below:
        own = _tabular("@{}c@{}", [own, *below])
    edge = ", edge={red, very thick}" if figure.is_on_path else ""
    return f"[{{{own}}}{edge}" if figure.children else f"[{{{own}}}{edge}]"


def _parts(block: SimpleBlock) -> Iterator[tuple[str, int]]:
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
        case Figures(figures):
            yield "\\qquad\n".join(_picture(caption, figure) for caption, figure in figures), 0
        case Table():
            for part in block.parts(_WIDEST_GRID):
                yield from _tables(part)
            if triangle := block.triangle:
                yield _triangle(triangle), sum(map(triangle.height, triangle.ends))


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
        layout = "|" + "c|" * len(widths)
    else:
        layout = "".join(_WRAPPED_COLUMN if width > _WIDEST_COLUMN else "l" for width in widths)
    rows: list[Row] = []
    used = 0
    for row in table.rows:
        height = _height(table, row)
        if rows and used + height > _LINES_PER_SHEET:
            yield _piece(table, rows, layout), used + 1
            rows, used = [], 0
        rows.append(row)
        used += height
    yield _piece(table, rows, layout), used + 1


def _piece(table: Table, rows: list[Row], layout: str) -> str:
    """Return some `rows` of `table` below its header."""
    is_grid = table.kind == "grid"
    lines = []
    if any(table.header):
        header = " & ".join(_toned(_text(cell), "title") for cell in table.header)
        lines.append(_RULE + header if is_grid else header)
    for index, row in enumerate(rows):
        first, *others = _row_lines(table, row)
        is_below_header = index == 0 and any(table.header)
        begins_state = table.kind == "states" and row.cells[0]
        if is_grid or is_below_header or begins_state:
            first = _RULE + first
        lines += [first, *others]
    if is_grid:
        lines.append(_RULE)
    return _ROOMY + _tabular(layout, lines, gap="\n")


def _row_lines(table: Table, row: Row) -> Iterator[str]:
    def across(content: str) -> str:
        return rf"& \multicolumn{{{len(row.cells) - 1}}}{{l}}{{{content}}}"

    if row.heading:
        yield across(r"\rule{0pt}{3.5ex}" + _toned(_text(row.heading), "title"))
    yield " & ".join(_toned(_text(cell), row.tone_at(at)) for at, cell in enumerate(row.cells))
    if row.graph:
        yield across(tikz(row.graph, _text))
    if table.shows_sketches and row.sketches:
        trees = (tree(figure_of(sketch)) for sketch in row.sketches)
        boxes = (rf"\vtop{{\kern0pt\hbox{{{each}}}\kern6pt}}" for each in trees)
        yield across("\\quad\n".join(boxes))
    for remark, _ in row.remarks:
        content = _toned(_text(remark), "faint")
        yield across(_paragraph(content) if len(remark) > _WIDEST_COLUMN else content)


def _height(table: Table, row: Row) -> int:
    """Return about how many lines `row` takes."""
    texts = [max(row.cells, key=len), *(remark.text for remark in row.remarks)]
    lines = sum(1 + len(text) // _WIDEST_COLUMN for text in texts)
    if row.heading:
        lines += 1
    if row.graph:
        lines += 1 if too_large(row.graph) else 2 * stack_layout(row.graph).height + 1
    if table.shows_sketches and row.sketches:
        depths = (depth for sketch in row.sketches for _, depth in figure_of(sketch).walk())
        lines += _LINES_PER_LEVEL * (max(depths) + 1)
    return lines


def _triangle(block: Triangle) -> str:
    room = r"\rule[-3ex]{0pt}{7ex}\hspace{4em}" if block.is_blank else ""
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
