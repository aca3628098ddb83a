"""LaTeX: a standalone document. Its trees use the package `forest`, and can be copied as is."""

from collections.abc import Iterable, Iterator

from earley.render.documents.blocks import Block, Figure, Pictures, Prose, Table, Words, flattened
from fstruct.display.matrix import Matrix
from fstruct.errors import visible

_ROWS_PER_SHEET = 60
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
\usepackage{forest}
\newenvironment{sheet}{}{}
"""
_TAG = r"{\setlength{\fboxsep}{1pt}\fbox{\scriptsize %d}}\,"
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

    Each page (a `sheet`) is cut to the size of its content, and ends after a picture or a table.
    """
    sheets: list[list[str]] = [[]]
    for block in flattened(blocks):
        for part in _parts(block):
            sheets[-1].append(f"\\hbox{{{part}}}")
            sheets += [[]] if isinstance(block, Pictures | Table) else []
    gap = "\n\\smallskip\n"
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
    return "".join(_ESCAPES.get(character, character) for character in visible(content))


def _toned(content: str, tone: str) -> str:
    return f"{{\\leavevmode{_TONES[tone]}{content}}}" if tone in _TONES else f"{{{content}}}"


def _node(figure: Figure, children: list[list[str]]) -> list[str]:
    own = rf"\textit{{{_text(figure.label.text)}}}" if figure.is_word else matrix(figure.label)
    if figure.mark:
        own = _tabular("@{}c@{}", [own, _toned(_text(figure.mark), "bad")])
    head = f"[{{{own}}}" + ", edge={red, very thick}" * figure.is_on_path
    return (
        [head, *(f"  {row}" for child in children for row in child), "]"]
        if children
        else [f"{head}]"]
    )


def _parts(block: Prose | Words | Pictures | Table) -> Iterator[str]:
    match block:
        case Prose(content, tone):
            yield _paragraph(_toned(_text(content), tone))
        case Words(tokens, marked):
            words = (
                _toned(rf"\underline{{{_text(w)}}}", "bad") if at in marked else _text(w)
                for at, w in enumerate(tokens)
            )
            yield _paragraph(" ".join(words))
        case Pictures(figures):
            yield "\\qquad\n".join(_picture(caption, figure) for caption, figure in figures)
        case Table():
            yield from _tables(block)


def _picture(caption: str, figure: Figure) -> str:
    drawing = tree(figure) if figure.children else matrix(figure.label)
    return f"\\vtop{{\\hbox{{\\strut{_toned(_text(caption), 'faint')}}}\\hbox{{%\n{drawing}}}}}"


def _paragraph(content: str) -> str:
    return f"\\parbox{{16cm}}{{\\raggedright\\strut {content}}}"


def _tabular(columns: str, rows: Iterable[str], gap: str = " ") -> str:
    body = f" \\\\{gap}".join(rows)
    return rf"\begin{{tabular}}{{{columns}}}{body}\end{{tabular}}"


def _tables(table: Table) -> Iterator[str]:
    columns = len(table.header)

    def across(content: str, tone: str) -> str:
        return (
            rf"& \multicolumn{{{columns - 1}}}{{l}}{{{_paragraph(_toned(_text(content), tone))}}}"
        )

    lines = []
    for row in table.rows:
        lines += [across(row.heading, "title")] if row.heading else []
        is_ruled = table.kind == "grid" or (table.kind == "states" and row.cells[0])
        cells = (_toned(_text(cell), row.tone_at(at)) for at, cell in enumerate(row.cells))
        lines.append(
            r"\hline " * bool(is_ruled and len(lines) % _ROWS_PER_SHEET) + " & ".join(cells)
        )
        lines += [across(remark, "faint") for remark in row.remarks]
    header = " & ".join(_toned(_text(cell), "title") for cell in table.header)
    for at in range(0, len(lines), _ROWS_PER_SHEET):
        first, *others = lines[at : at + _ROWS_PER_SHEET]
        start = [header, rf"\hline {first}"] if any(table.header) else [first]
        layout = "|".join("c" * columns) if table.kind == "grid" else "l" * columns
        yield _tabular(layout, [*start, *others], gap="\n")
