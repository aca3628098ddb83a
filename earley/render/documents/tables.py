"""The document for an LL or LR table. The terminal shows the same blocks."""

from collections.abc import Iterator, Sequence

from earley.render.blanks import blank_like
from earley.render.documents.blocks import Block, Prose, Row, Table, Tone
from earley.render.wording.phrases import number_of
from earley.strategies.parse_table import NumberedRule, ParseTable, TableConflict

_CONFLICTS_SHOWN, _CHOICES_SHOWN, _PLACES_SHOWN = 20, 8, 3


def table_blocks(table: ParseTable, blank: bool = False) -> Iterator[Block]:
    """With `blank`, it is an exercise: the rules, and the same tables with nothing filled in."""
    yield Prose(f"The {table.title} table", "title")
    rules = [Row([str(rule.number), rule.text, _places(rule)]) for rule in table.rules]
    yield Table(["", "rule", ""], rules)
    parts = [_sets(table), *([_states(table), _actions(table)] if table.states else [_ll(table)])]
    yield from map(_emptied, parts) if blank else parts
    if blank:
        return
    if table.states:
        yield Prose(
            "s4 shifts and goes to state 4, r2 reduces by rule 2, and acc accepts.", "faint"
        )
    for conflict in table.conflicts[:_CONFLICTS_SHOWN]:
        yield from _conflict(conflict)
    if hidden := len(table.conflicts[_CONFLICTS_SHOWN:]):
        yield Prose(f"… and {hidden} more; --format json lists them all.", "faint")
    if table.conflicts:
        found = number_of(len(table.conflicts), "conflict")
        yield Prose(f"✗ {found}: the grammar is not {table.title}.", "bad")
    else:
        yield Prose(f"✓ No conflict: the grammar is {table.title}.", "good")
    yield from map(Prose, table.notes)


def _places(rule: NumberedRule) -> str:
    places = list(dict.fromkeys(each.source.place for each in rule.rules))
    return ", ".join(places[:_PLACES_SHOWN]) + ", …" * (len(places) > _PLACES_SHOWN)


def _sets(table: ParseTable) -> Table:
    joined = ("  " if table.lookahead == 1 else "  |  ").join
    rows = [
        Row([name, "yes" if name in table.nullable else "no", *map(joined, (first, follow))])
        for (name, first), follow in zip(table.first.items(), table.follow.values(), strict=True)
    ]
    return Table(["", "nullable", "FIRST", "FOLLOW"], rows)


def _states(table: ParseTable) -> Table:
    """One row for each item. The first row of a state has its number and its transitions."""
    has_lookaheads = table.kind in ("lalr", "lr1")
    troubled = {conflict.row for conflict in table.conflicts}
    rows = []
    for state in table.states:
        edges = [*state.gotos.items(), *((f"'{w}'", to) for w, to in state.shifts.items())]
        edges.sort(key=lambda edge: edge[1])
        beside = _edges_beside([item.text for item in state.items], edges)
        for at, (item, edge) in enumerate(zip(state.items, beside, strict=True)):
            tone: Tone = "plain" if item.is_kernel else "faint"
            cells = [str(state.number) * (not at), item.text]
            cells += [" ".join(item.lookaheads)] * has_lookaheads
            tone = "bad" if state.number in troubled and item.is_kernel else tone
            rows.append(Row([*cells, edge], tone, edges=() if at else edges))
    return Table(
        ["state", "item", *["lookahead"] * has_lookaheads, "next state"], rows, kind="states"
    )


def _edges_beside(items: Sequence[str], edges: Sequence[tuple[str, int]]) -> list[str]:
    """Put each transition beside the first item that has its symbol after the dot."""
    texts = [""] * len(items)
    for symbol, target in edges:
        free = [at for at, text in enumerate(texts) if not text]
        row = next((at for at in free if f"• {symbol} " in f"{items[at]} "), free[-1])
        texts[row] = f"{symbol} → {target}"
    return texts


def _actions(table: ParseTable) -> Table:
    rows = [
        _grid_row(
            str(state.number),
            [state.actions.get(word, []) for word in table.columns]
            + [[state.gotos[name]] if name in state.gotos else [] for name in table.first],
        )
        for state in table.states
    ]
    return Table(["state", *table.columns, *table.first], rows, kind="grid")


def _ll(table: ParseTable) -> Table:
    rows = [
        _grid_row(name, [cells.get(words, []) for words in table.columns])
        for name, cells in table.predictions.items()
    ]
    return Table(["", *table.columns], rows, kind="grid")


def _grid_row(name: str, cells: Sequence[Sequence[object]]) -> Row:
    marked = [at for at, cell in enumerate(cells, 1) if len(cell) > 1]
    return Row([name, *("/".join(map(str, cell)) for cell in cells)], marked=marked)


def _emptied(table: Table) -> Table:
    """Keep the header and the first column. All blanks of a column look alike."""
    blanks = [blank_like(column) for column in zip(*(row.cells for row in table.rows), strict=True)]
    if table.kind == "grid":
        blanks = [blank_like(blanks[1:])] * len(blanks)
    return table._replace(rows=[Row([row.cells[0], *blanks[1:]]) for row in table.rows])


def _conflict(conflict: TableConflict) -> Iterator[Block]:
    yield Prose(f"A {conflict.kind} conflict {conflict.situation}:", "bad")
    choices = list(conflict.choices)
    hidden = max(0, len(choices) - _CHOICES_SHOWN)
    del choices[_CHOICES_SHOWN - 1 : _CHOICES_SHOWN - 1 + hidden]
    rows = [Row([each.action, each.text, _places(each.rule)]) for each in choices]
    yield Table(["", "", ""], [*rows, *[Row(["…", f"and {hidden} more", ""])] * bool(hidden)])
