"""Matrices as HTML. Colours are mixed from the text colour, to suit light and dark pages."""

from html import escape

from fstruct.display.matrix import Matrix, MatrixRow
from fstruct.errors import visible

STYLE = """
.earley { --accent: color-mix(in srgb, currentColor 35%, #0a84ff); line-height: 1.3; }
.earley .name { font-weight: bold; color: var(--accent); }
.earley .value { display: inline-flex; align-items: center; gap: .3em; white-space: pre; }
.earley .matrix { display: inline-grid; grid-template-columns: auto auto; gap: .1em .6em;
  align-items: center; justify-items: start; padding: .15em .4em; font-size: inherit;
  border: solid currentColor; border-width: 0 1px; border-radius: .4em; }
.earley .matrix > .name { grid-column: 1 / 3; }
.earley .typed { padding: .1em .4em; border: solid currentColor; border-width: 0 1px;
  border-radius: .4em; text-align: left; }
.earley .typed > summary { cursor: pointer; font-size: .9em; font-style: italic; }
.earley .rows-of-type { display: grid; grid-template-columns: auto auto; gap: .1em .6em;
  align-items: center; justify-items: start; justify-content: start; }
.earley .feature { opacity: .75; font-size: .85em; white-space: pre; }
.earley .tag { border: 1px solid currentColor; padding: 0 .25em; font-size: .75em; }
.earley .marked { color: color-mix(in srgb, currentColor 20%, #f22);
  font-weight: bold; opacity: 1; }
"""


def printable(content: str) -> str:
    """Return `content` with an escape for each character that XML cannot hold, or none can see."""
    return visible(content).replace("\ufffe", r"\ufffe").replace("\uffff", r"\uffff")


def text(content: str) -> str:
    """Return `content` escaped for HTML, SVG and the labels of Graphviz."""
    return escape(printable(content))


def matrix(value: Matrix, is_category: bool = True, is_marked: bool = False) -> str:
    """Return `value` as HTML. All places that share a value get the same `data-value`."""
    tag = f'<span class="tag">{value.tag}</span>' if value.tag else ""
    body = text(value.text)
    if body and (value.rows or is_category):
        body = f'<span class="name">{body}</span>'
    if value.rows:
        cells = "".join(map(_row, value.rows))
        if value.folded is None:
            body = f'<span class="matrix">{body}{cells}</span>'
        else:
            state = "" if value.folded else " open"  # a click folds it, without any script
            rows = f'<span class="rows-of-type">{cells}</span>'
            body = f'<details class="typed"{state}><summary>{body}</summary>{rows}</details>'
    attributes = 'class="value marked"' if is_marked else 'class="value"'
    if value.identity is not None:
        attributes += f' data-value="{value.identity}"'
    if value.origin:
        attributes += f' title="{text(value.origin)}"'
    return f"<span {attributes}>{tag}{body}</span>"


def _row(row: MatrixRow) -> str:
    classes = "feature marked" if row.is_marked else "feature"
    value = matrix(row.value, is_category=False, is_marked=row.is_clashing)
    return f'<span class="{classes}">{text(row.label)}</span>{value}'


def fragment(body: str, style: str = "") -> str:
    """Return `body` with its style sheet, as HTML for a notebook cell."""
    return f'<div class="earley"><style>{STYLE}{style}</style>{body}</div>'
