"""A grammar as HTML, for notebooks."""

from collections.abc import Sequence

from fstruct.display import html
from fstruct.display.matrix import Matrices
from grammar.notation.groups import parts_text
from grammar.notation.writer.text import with_patterns
from grammar.rule import Rule, Word

_MOST_RULES = 40
_STYLE = """
.earley .rule { display: flex; flex-wrap: wrap; align-items: center;
  gap: .3em .8em; margin: .4em 0; }
.earley .line { opacity: .6; min-width: 2em; text-align: right; font-size: .85em; }
"""


def rules_html(title: str, rules: Sequence[Rule]) -> str:
    """Return HTML for the first rules, with line numbers. Shared variables are shown as tags."""
    rows = [f"<div>{html.text(title)}</div>"]
    written = list(with_patterns(rules))
    for rule, parts in written[:_MOST_RULES]:
        matrices = Matrices(rule.graph)
        categories = (html.matrix(matrices.of_root(root)) for root in range(len(rule.graph.roots)))
        mother = next(categories)
        daughters = [
            f"<i>{html.text(symbol.text)}</i>" if isinstance(symbol, Word) else next(categories)
            for symbol in rule.body
        ]
        side = parts_text(parts, daughters) if parts else "".join(daughters or ["<span>ε</span>"])
        number = f'<span class="line">{rule.line}</span>'
        rows.append(f'<div class="rule">{number}{mother}<span>→</span>{side}</div>')
    if len(written) > _MOST_RULES:
        rows.append(f"<div>… and {len(written) - _MOST_RULES} more; print(grammar) shows all</div>")
    return html.fragment("".join(rows), _STYLE)
