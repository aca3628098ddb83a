"""Graphviz: trees, tables, automata, and a trace with edges to the steps that follow from each."""

from collections.abc import Iterable, Iterator
from itertools import count

from earley.render.documents.blocks import Block, Prose, Row, Table, Triangle, Words
from earley.render.formats.drawing import stack_graphs
from earley.render.formats.figures import Figure, Figures, SimpleBlock, figure_of, flattened, folded
from earley.render.formats.terminal.text import paragraph
from fstruct.display import html
from fstruct.display.matrix import Matrix

_COLUMNS = 100  # characters; longer prose is wrapped, and a cell at half of that
_GRID_COLUMNS = 140  # characters; a wider grid is cut into parts
_BLANK_STATES_IN_A_ROW = 4  # so many fit across a sheet of paper
_TABLE = '<table border="{}" sides="lr" cellborder="0" cellspacing="0" cellpadding="2">{}</table>'
_GRID = '<table border="0" cellborder="1" cellspacing="0" cellpadding="3" color="gray">{}</table>'
_EMPTY_ROW = '<tr><td border="0" cellpadding="4"> </td></tr>'
_TAG = (
    '<table cellborder="0" cellspacing="0" cellpadding="0" fixedsize="true" width="{}" height="18">'
    "<tr><td>{}</td></tr></table>"
)


def matrix(value: Matrix, is_category: bool = True, is_marked: bool = False) -> str:
    """Return `value` as one of Graphviz's HTML-like labels."""
    name = _text(value.text, is_marked)
    content = f"<b>{name}</b>" if value.text and (value.rows or is_category) else name
    if value.rows:
        rows = [f'<tr><td colspan="2" align="left">{content}</td></tr>'] if value.text else []
        for row in value.rows:
            feature = _text(row.label, row.is_marked)
            inner = matrix(row.value, is_category=False, is_marked=row.is_clashing)
            rows.append(f'<tr><td align="left">{feature}</td><td align="left">{inner}</td></tr>')
        content = _TABLE.format(1, "".join(rows))
    if not value.tag:
        return content
    tag = _TAG.format(8 + 8 * len(str(value.tag)), value.tag)
    return _TABLE.format(0, f'<tr><td width="1">{tag}</td><td align="left">{content}</td></tr>')


def tree(figure: Figure) -> str:
    return _graph([Figures([("", figure)])])


def document(blocks: Iterable[Block]) -> str:
    return _graph(flattened(blocks))


def _graph(blocks: Iterable[SimpleBlock]) -> str:
    """Return `blocks` as one Graphviz graph. Their prose and tables are the label of the graph."""
    names = (f"n{number}" for number in count())
    statements: list[str] = []
    parts: list[str | list[str]] = []  # lines of prose, and rows of tables side by side
    direction = "ordering=out"
    for block in blocks:
        if isinstance(block, Prose):
            parts += [_text(row.plain) for row in paragraph(block.text, width=_COLUMNS)]
        elif isinstance(block, Figures):
            for caption, figure in block.figures:
                statements += _cluster(caption, [figure], names)
        elif isinstance(block, Words):
            words = (_text(word, at in block.marked) for at, word in enumerate(block.tokens))
            parts.append(" ".join(words))
        elif any(row.graph for row in block.rows):
            statements += _stack_graphs(block, names)
            direction = 'packmode="array_tu5", pack=12, ranksep=0.2'
        elif block.tokens is not None:
            statements += _steps(block, names)
        elif block.kind == "states":
            statements += _automaton(block, names)
            direction = "rankdir=LR, nodesep=0.3, ranksep=0.4"
        elif not any(block.header):
            parts += [_text("    " + "  ".join(row.cells)) for row in block.rows]
        else:
            grids = list(map(_grid, block.parts(_GRID_COLUMNS)))
            if len(grids) == 1:
                _put_beside(parts, grids[0])
            else:
                parts += [[grid] for grid in grids]
        if isinstance(block, Table) and block.triangle:
            _put_beside(parts, _triangle(block.triangle))
    title = _title(parts)
    head = f'graph [label=<{title}>, labelloc=t, labeljust=l, {direction}, fontname="sans-serif"]'
    settings = [
        head,
        'node [shape=plain, fontname="sans-serif", fontsize=11]',
        'edge [arrowhead=none, fontname="sans-serif", fontsize=11]',
    ]
    return "digraph {\n" + "".join(f"  {row}\n" for row in (*settings, *statements)) + "}\n"


def _put_beside(parts: list[str | list[str]], table: str) -> None:
    """Add `table` to the last of `parts` if that is a row of tables, and else begin a new row."""
    if parts and isinstance(parts[-1], list):
        parts[-1].append(table)
    else:
        parts.append([table])


def _title(parts: list[str | list[str]]) -> str:
    """Return `parts` one below the other, as a label."""
    rows = []
    for part in parts:
        if isinstance(part, list):
            part = _side_by_side(part)
        rows.append(f'<tr><td align="left">{part}</td></tr>')
    return _TABLE.format(0, "".join(rows)) if rows else " "


def _side_by_side(tables: list[str]) -> str:
    """Graphviz stretches tables to one height, so the shorter ones get empty rows instead."""
    heights = [table.count("<tr>") for table in tables]
    cells = ""
    for table, height in zip(tables, heights, strict=True):
        filled = table.removesuffix("</table>") + _EMPTY_ROW * (max(heights) - height) + "</table>"
        cells += f'<td cellpadding="8">{filled}</td>'
    return _TABLE.format(0, f"<tr>{cells}</tr>")


def _text(content: str, is_marked: bool = False) -> str:
    """Return `content` escaped for an HTML-like label, in red if it `is_marked`.

    Graphviz reads a backslash as an escape even there, and refuses an empty piece of text.
    """
    escaped = html.text(content).replace("\\", "\\\\").replace("&#x27;", "'")
    escaped = escaped.replace("[", "&#91;").replace("]", "&#93;") or " "
    return f'<font color="red">{escaped}</font>' if is_marked else escaped


def _cluster(caption: str, figures: Iterable[Figure], names: Iterator[str]) -> list[str]:
    rows = [f"subgraph cluster_{next(names)} {{", f"  label=<{_text(caption)}>; peripheries=0"]

    def add(node: Figure, children: list[str]) -> str:
        name = next(names)
        content = f"<i>{_text(node.label.text)}</i>" if node.is_word else matrix(node.label)
        below = list(map(_text, node.lines))
        if node.mark:
            below.append(_text(node.mark, is_marked=True))
        if below:
            lines = "".join(f"<tr><td>{line}</td></tr>" for line in (content, *below))
            content = _TABLE.format(0, lines)
        rows.append(f"  {name} [label=<{content}>]")
        for child, target in zip(node.children, children, strict=True):
            style = " [color=red, penwidth=2.5]" if child.is_on_path else ""
            rows.append(f"  {name} -> {target}{style}")
        return name

    roots = [folded(figure, add) for figure in figures]
    if len(roots) > 1:  # an unseen mother keeps the trees in their order
        mother = next(names)
        rows.append(f"  {mother} [shape=point, style=invis]")
        rows += (f"  {mother} -> {root} [style=invis]" for root in roots)
    return [*rows, "}"]


def _steps(table: Table, names: Iterator[str]) -> Iterator[str]:
    nodes = [next(names) for _ in table.rows]
    for name, row in zip(nodes, table.rows, strict=True):
        number, first, *others = row.cells
        texts = [f"{number}  {first}", *others, *(remark.text for remark in row.remarks)]
        content = "<br/>".join(map(_text, texts))
        colour = {"faint": "gray50", "good": "darkgreen"}.get(row.tone, "black")
        yield f"{name} [shape=box, color={colour}, fontcolor={colour}, label=<{content}>]"
        yield from (f"{nodes[source]} -> {name} [arrowhead=normal]" for source in row.sources)
    for row in table.rows:
        yield from _sketches(table, row, names)


def _sketches(table: Table, row: Row, names: Iterator[str]) -> Iterator[str]:
    if table.shows_sketches:
        yield from _cluster(f"After step {row.cells[0]}", map(figure_of, row.sketches), names)


def _stack_graphs(table: Table, names: Iterator[str]) -> Iterator[str]:
    for row in table.rows:
        texts = ["  ".join(row.cells[:2]), *(remark.text for remark in row.remarks)]
        lines = (each.plain for text in texts for each in paragraph(text, width=_COLUMNS // 2))
        title = "".join(f'{_text(line)}<br align="left"/>' for line in lines)
        if row.graph:
            yield from stack_graphs.dot(row.graph, title, names, _text)
        yield from _sketches(table, row, names)


def _wrapped(content: str, is_marked: bool) -> str:
    lines = [row.plain for row in paragraph(content, width=_COLUMNS // 2)]
    ending = '<br align="left"/>' if len(lines) > 1 else ""
    return "".join(_text(line, is_marked) + ending for line in lines)


def _grid(table: Table) -> str:
    rows = ["".join(f"<td><b>{_text(cell)}</b></td>" for cell in table.header)]
    align = "center" if table.kind == "grid" else "left"
    for row in table.rows:
        if row.heading:
            heading = f"<b>{_text(row.heading)}</b>"
            rows.append(f'<td align="left" colspan="{len(row.cells)}">{heading}</td>')
        cells = (_wrapped(cell, at in row.marked) for at, cell in enumerate(row.cells))
        rows.append("".join(f'<td align="{align}">{cell}</td>' for cell in cells))
    return _GRID.format("".join(f"<tr>{row}</tr>" for row in rows))


def _triangle(block: Triangle) -> str:
    size = ' width="60" height="40"' if block.is_blank else ""
    rows = []
    for end in block.ends:
        names = ("<br/>".join(map(_text, block.names(start, end))) for start in range(end))
        cells = "".join(f"<td{size}>{each or ' '}</td>" for each in names)
        rows.append(f'<td border="0">{end}</td>{cells}')
    for labels in (map(str, range(len(block.tokens))), block.tokens):
        rows.append("".join(f'<td border="0">{_text(each)}</td>' for each in ("", *labels)))
    return _GRID.format("".join(f"<tr>{row}</tr>" for row in rows))


def _automaton(table: Table, names: Iterator[str]) -> Iterator[str]:
    """Yield a box for each state, and an arrow for each transition."""
    states: list[list[Row]] = []
    for row in table.rows:
        if row.cells[0]:
            states.append([])
        states[-1].append(row)
    nodes = [next(names) for _ in states]
    for name, rows in zip(nodes, states, strict=True):
        items = (_text(",  ".join(row.cells[1:-1]), row.tone == "bad") for row in rows)
        content = "".join(f'<br align="left"/>{item}' for item in items)
        label = f'<b>{_text(rows[0].cells[0])}</b>{content}<br align="left"/>'
        yield f"{name} [shape=box, style=rounded, label=<{label}>]"
        for symbol, target in rows[0].edges:
            yield f"{name} -> {nodes[target]} [arrowhead=normal, label=< {_text(symbol)}>]"
    if not any(row.edges for row in table.rows):  # an exercise: unseen arrows make rows of states
        for at in range(1, len(nodes)):
            if at % _BLANK_STATES_IN_A_ROW != 0:
                yield f"{nodes[at - 1]} -> {nodes[at]} [style=invis]"
        firsts = nodes[::_BLANK_STATES_IN_A_ROW]
        if len(firsts) > 1:
            yield f"{{rank=same; {' -> '.join(firsts)} [style=invis]}}"
