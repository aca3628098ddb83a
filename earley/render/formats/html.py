"""HTML: one file that works offline, or a piece of it for a notebook."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from earley.render.documents.blocks import Block, Pages, Prose, Row, Table, Words
from earley.render.formats.drawing import charts, stack_graphs
from earley.render.formats.drawing.boxes import Rectangle
from earley.render.formats.figures import Figure, Figures, SimpleBlock, figure_of, simplified
from fstruct.display import html
from fstruct.display.html import matrix, text

__all__ = ["document", "fragment", "matrix", "tree"]

_HERE = Path(__file__).parent
_MAX_REMARKS = 3  # more remarks on one row are folded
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
_PICTURE_STYLE = charts.STYLE + stack_graphs.STYLE


def tree(figure: Figure) -> str:
    pieces = (_opening(node) if node else "</div></div>" for node, _ in figure.walk())
    return f'<div class="tree">{"".join(pieces)}</div>'


def document(blocks: Iterable[Block]) -> str:
    simple = list(simplified(blocks))
    titles = (each.text for each in simple if isinstance(each, Prose) and each.tone == "title")
    style = html.STYLE + _PICTURE_STYLE + _asset("blocks.css") + _asset("page.css")
    body = "\n".join(_blocks(simple, is_live=True))
    return (
        f'<!DOCTYPE html>\n<html>\n<head>\n<meta charset="utf-8">\n'
        f'<meta name="viewport" content="width=device-width">\n<link rel="icon" href="data:,">\n'
        f"<title>{text(next(titles, 'earley'))}</title>\n<style>{style}</style>\n</head>\n"
        f'<body class="earley">\n{body}\n<script>\n{_asset("page.js")}</script>\n</body>\n</html>\n'
    )


def fragment(blocks: Iterable[Block]) -> str:
    """Return `blocks` as HTML for a notebook. It has no script, so all pages and steps show."""
    body = "".join(_blocks(simplified(blocks), is_live=False))
    return html.fragment(body, _PICTURE_STYLE + _asset("blocks.css"))


def _asset(name: str) -> str:
    return (_HERE / name).read_text(encoding="utf-8")


def _blocks(blocks: Iterable[SimpleBlock | Pages], is_live: bool) -> Iterator[str]:
    """`is_live` says whether the page has the script that turns pages and steps."""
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
            case Figures(figures):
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
                    yield f'<div class="stage">{_svg(charts.triangle(block.triangle))}</div>'
            case Pages(pages):
                yield _pages(pages, is_live)


def _pages(pages: Iterable[Iterable[Block]], is_live: bool) -> str:
    contents = ["".join(_blocks(simplified(page), is_live)) for page in pages]
    sections = "".join(f'<section class="step">{content}</section>' for content in contents)
    if is_live and len(contents) > 1:
        return f'<div class="pager" tabindex="0">{_PAGER}{sections}</div>'
    return sections


def _opening(figure: Figure) -> str:
    """Return a node up to its children, for which it leaves two elements open."""
    if figure.is_word:
        own = f'<span class="word">{text(figure.label.text)}</span>'
    else:
        own = matrix(figure.label)
    own += "".join(f'<div class="line">{text(line)}</div>' for line in figure.lines)
    if figure.details:
        own += f'<div class="details">{matrix(figure.details()._replace(folded=True))}</div>'
    about = ""
    if figure.rule:
        place, rule = figure.rule
        about = f' title="{text(f"{rule}   ({place})")}" data-place="{text(place)}"'
        own += f'<div class="place">{text(place.rpartition("/")[2])}</div>'
    if figure.mark:
        own += f'<div class="bad">{text(figure.mark)}</div>'
    node = '<div class="node on-path">' if figure.is_on_path else '<div class="node">'
    if not figure.children:
        return f'{node}<div class="label"{about}>{own}</div></div>'
    is_on_path = any(child.is_on_path for child in figure.children)
    classes = "daughters on-path" if is_on_path else "daughters"
    return f'{node}<div class="label foldable"{about}>{own}</div><div class="{classes}">'


def _table(table: Table, has_graphs: bool = False) -> str:
    header = "".join(f"<th>{text(cell)}</th>" for cell in table.header)
    rows = "".join(_row(row, has_graphs) for row in table.rows)
    head = f"<thead><tr>{header}</tr></thead>" if any(table.header) else ""
    kind = f' class="{table.kind}"' if table.kind in ("grid", "states") else ""
    return f'<div class="rows"><table{kind}>{head}{rows}</table></div>'


def _row(row: Row, has_graph: bool) -> str:
    def across(content: str) -> str:
        return f'<td></td><td colspan="{len(row.cells) - 1}">{content}</td>'

    cells = "".join(
        f'<td class="bad">{text(cell)}</td>' if at in row.marked else f"<td>{text(cell)}</td>"
        for at, cell in enumerate(row.cells)
    )
    lines = [f'<tr class="cells">{cells}</tr>']
    if has_graph:
        lines.append(f"<tr>{across(_graph(row))}</tr>")
    lines += [f'<tr class="remark">{across(remark)}</tr>' for remark in _remarks(row)]
    classes = f"step {row.tone} useless" if row.is_folded else f"step {row.tone}"
    sources = " ".join(map(str, row.sources))
    body = f'<tbody class="{classes}" data-sources="{sources}">{"".join(lines)}</tbody>'
    if not row.heading:
        return body
    heading = across(text(row.heading))
    return f'<tbody class="group"><tr class="heading">{heading}</tr></tbody>{body}'


def _remarks(row: Row) -> list[str]:
    """Return the remarks as HTML. If they are many, all but the first open with a click."""
    remarks = [text(remark.text) for remark in row.remarks]
    if len(remarks) <= _MAX_REMARKS:
        return remarks
    first, *others = remarks
    return [first, f"<details><summary>{len(others)} more</summary>{'<br>'.join(others)}</details>"]


def _svg(box: Rectangle) -> str:
    return f"<svg {box.size_attributes()}>{box.content}</svg>"


def _graph(row: Row) -> str:
    return f"<figure>{_svg(stack_graphs.svg(row.graph))}</figure>" if row.graph else ""


def _stepper(table: Table, is_live: bool) -> str:
    stage = _svg(charts.triangle(table.triangle)) if table.triangle else ""
    if table.arcs:
        stage += _svg(charts.arcs(table))
    elif is_live:
        for row in table.rows:  # the script shows a template while its step is current
            trees = "".join(tree(figure_of(sketch)) for sketch in row.sketches)
            stage += f"<template>{_graph(row)}{trees}</template>"
        stage += '<div class="pictures"></div>'
    elif any(row.graph for row in table.rows):  # without a script, each row has its own picture
        return _table(table, has_graphs=True)
    content = f'<div class="stage">{stage}</div>{_unfolder(table)}{_table(table)}'
    if not (is_live and table.rows):
        return f"<div>{content}</div>"
    return f'<div class="stepper" tabindex="0">{_STEPPER}{content}</div>'


def _unfolder(table: Table) -> str:
    """Return the checkbox that shows the folded rows. It works without a script."""
    folded = len([row for row in table.rows if row.is_folded])
    words = f"Also show the items that led to no phrase ({folded} of {len(table.rows)})"
    return f'<label class="unfolder"><input type="checkbox"> {words}</label>' if folded else ""
