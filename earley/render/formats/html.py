"""HTML: one file that works offline, or a piece of it for a notebook."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from earley.render.documents.blocks import (
    Block,
    Figure,
    Pages,
    Pictures,
    Prose,
    Row,
    Table,
    Words,
    flattened,
)
from earley.render.formats import arcs, stack_graphs, triangles
from earley.render.formats.boxes import Rectangle
from fstruct.display import html
from fstruct.display.html import matrix, text

__all__ = ["document", "fragment", "matrix", "tree"]

_HERE = Path(__file__).parent
_MOST_REMARKS = 3
_BUTTONS = (
    '<button data-move="-1" aria-label="Previous">←</button> <output></output> '
    '<button data-move="1" aria-label="Next">→</button>'
)
_PAGER = f'<nav>{_BUTTONS} <span class="faint">or the arrow keys</span></nav>'
_STEPPER = (
    f'<nav><button data-move="-Infinity">Start</button> {_BUTTONS} '
    '<button data-move="Infinity">Show all</button> '
    '<span class="faint">or the arrow keys, Home and End</span></nav>'
)
_PICTURE_STYLE = arcs.STYLE + triangles.STYLE + stack_graphs.STYLE


def tree(figure: Figure) -> str:
    return f'<div class="tree">{figure.fold(_node)}</div>'


def document(blocks: Iterable[Block]) -> str:
    blocks = list(blocks)
    titles = (b.text for b in flattened(blocks) if isinstance(b, Prose) and b.tone == "title")
    style = html.STYLE + _PICTURE_STYLE + _asset("blocks.css") + _asset("page.css")
    body = "\n".join(_blocks(blocks, is_live=True))
    return (
        f'<!DOCTYPE html>\n<html>\n<head>\n<meta charset="utf-8">\n'
        f'<meta name="viewport" content="width=device-width">\n<link rel="icon" href="data:,">\n'
        f"<title>{text(next(titles, 'earley'))}</title>\n<style>{style}</style>\n</head>\n"
        f'<body class="earley">\n{body}\n<script>\n{_asset("page.js")}</script>\n</body>\n</html>\n'
    )


def fragment(blocks: Iterable[Block]) -> str:
    """Return `blocks` as HTML for a notebook. It has no script, so all pages and steps show."""
    body = "".join(_blocks(blocks, is_live=False))
    return html.fragment(body, _PICTURE_STYLE + _asset("blocks.css"))


def _asset(name: str) -> str:
    return (_HERE / name).read_text(encoding="utf-8")


def _blocks(blocks: Iterable[Block], is_live: bool) -> Iterator[str]:
    for block in blocks:
        match block:
            case Prose(content, tone):
                yield f'<p class="{tone}">{text(content)}</p>'
            case Words(tokens, marked):
                words = (
                    f'<u class="bad">{text(w)}</u>' if at in marked else text(w)
                    for at, w in enumerate(tokens)
                )
                yield f'<p class="words">{" ".join(words)}</p>'
            case Pictures(figures):
                drawn = (
                    f"<figure><figcaption>{text(name)}</figcaption>{tree(it)}</figure>"
                    for name, it in figures
                )
                yield f'<div class="pictures">{"".join(drawn)}</div>'
            case Table() if block.tokens is not None:
                yield _stepper(block, is_live)
            case Table():
                yield _table(block)
                if block.triangle:
                    yield f'<div class="stage">{_svg(triangles.triangle(block.triangle))}</div>'
            case Pages(pages):
                sections = "".join(
                    f'<section class="step">{"".join(_blocks(p, is_live))}</section>' for p in pages
                )
                is_paged = is_live and len(pages) > 1
                yield (
                    f'<div class="pager" tabindex="0">{_PAGER}{sections}</div>'
                    if is_paged
                    else sections
                )


def _node(figure: Figure, children: list[str]) -> str:
    own = (
        f'<span class="word">{text(figure.label.text)}</span>'
        if figure.is_word
        else matrix(figure.label)
    )
    own += "".join(f'<div class="line">{text(line)}</div>' for line in figure.lines)
    if figure.details:
        details = figure.details()
        own += f'<div class="details">{matrix(details._replace(folded=True))}</div>'
    mark = f'<div class="bad">{text(figure.mark)}</div>' if figure.mark else ""
    about = ""
    if figure.rule:
        place, rule = figure.rule
        about = f' title="{text(f"{rule}   ({place})")}" data-place="{text(place)}"'
        mark = f'<div class="place">{text(place.rpartition("/")[2])}</div>{mark}'
    classes = "node" + " on-path" * figure.is_on_path
    if not children:
        return f'<div class="{classes}"><div class="label"{about}>{own}{mark}</div></div>'
    on_path = [at for at, child in enumerate(figure.children) if child.is_on_path]
    daughters = f'<div class="daughters{" on-path" * bool(on_path)}">{"".join(children)}</div>'
    label = f'<div class="label foldable"{about}>{own}{mark}</div>'
    return f'<div class="{classes}">{label}{daughters}</div>'


def _table(table: Table, has_graphs: bool = False) -> str:
    header = "".join(f"<th>{text(cell)}</th>" for cell in table.header)
    rows = "".join(_row(row, has_graphs) for row in table.rows)
    head = f"<thead><tr>{header}</tr></thead>" * any(table.header)
    kind = f' class="{table.kind}"' * (table.kind != "list")
    return f'<div class="rows"><table{kind}>{head}{rows}</table></div>'


def _row(row: Row, has_graph: bool) -> str:
    def across(kind: str, content: str) -> str:
        cell = f'<td colspan="{len(row.cells) - 1}">{content}</td>'
        return f'<tr class="{kind}"><td></td>{cell}</tr>'

    cells = "".join(
        ('<td class="bad">' if at in row.marked else "<td>") + f"{text(cell)}</td>"
        for at, cell in enumerate(row.cells)
    )
    lines = [f'<tr class="cells">{cells}</tr>', *(across("remark", r) for r in _remarks(row))]
    if has_graph:
        lines.insert(1, f'<tr><td></td><td colspan="{len(row.cells) - 1}">{_graph(row)}</td></tr>')
    title = across("heading", text(row.heading))
    heading = f'<tbody class="group">{title}</tbody>' * bool(row.heading)
    classes = f"step {row.tone}" + " useless" * row.is_folded
    sources = " ".join(map(str, row.sources))
    return f'{heading}<tbody class="{classes}" data-sources="{sources}">{"".join(lines)}</tbody>'


def _remarks(row: Row) -> list[str]:
    """Return the remarks as HTML. If they are many, all but the first open with a click."""
    remarks = list(map(text, row.remarks))
    if len(remarks) <= _MOST_REMARKS:
        return remarks
    first, *others = remarks
    return [first, f"<details><summary>{len(others)} more</summary>{'<br>'.join(others)}</details>"]


def _svg(box: Rectangle) -> str:
    return f"<svg {box.size_attributes()}>{box.content}</svg>"


def _graph(row: Row) -> str:
    return f"<figure>{_svg(stack_graphs.svg(row.graph))}</figure>" if row.graph else ""


def _stepper(table: Table, is_live: bool) -> str:
    stage = _svg(triangles.triangle(table.triangle)) if table.triangle else ""
    if table.arcs:
        stage += _svg(arcs.arcs(table))
    elif is_live:
        trees = (_graph(row) + "".join(map(tree, row.figures)) for row in table.rows)
        stage += "".join(f"<template>{each}</template>" for each in trees)
        stage += '<div class="pictures"></div>'
    elif any(row.graph for row in table.rows):  # without a script, each row has its own picture
        return _table(table, has_graphs=True)
    content = f'<div class="stage">{stage}</div>{_unfolder(table)}{_table(table)}'
    if not (is_live and table.rows):
        return f"<div>{content}</div>"
    return f'<div class="stepper" tabindex="0">{_STEPPER}{content}</div>'


def _unfolder(table: Table) -> str:
    """Return the checkbox that shows the folded rows. It works without a script."""
    folded = sum(row.is_folded for row in table.rows)
    words = f"Also show the items that led to no phrase ({folded} of {len(table.rows)})"
    return f'<label class="unfolder"><input type="checkbox"> {words}</label>' * bool(folded)
