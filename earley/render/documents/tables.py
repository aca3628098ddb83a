"""The document for an LL or LR table."""

from collections.abc import Iterator, Sequence

from earley.render.documents.blocks import Block, Gap, Prose, Row, Table, Tone
from earley.render.wording.phrases import number_of
from earley.strategies.parse_table import NumberedRule, ParseTable, TableConflict

_MAX_CONFLICTS = 20  # the others are only counted
_MAX_CHOICES = 8  # of one conflict
_MAX_PLACES = 3  # of the rules that have one backbone
_LEGEND = "s4 shifts and goes to state 4, r2 reduces by rule 2, and acc accepts."


def table_blocks(table: ParseTable, blank: bool = False) -> Iterator[Block]:
    """With `blank`, it is an exercise: the rules, and the same tables with nothing filled in."""
    yield Prose(f"The {table.title} table", "title")
    rules = [Row([str(rule.number), rule.text, _places(rule)]) for rule in table.rules]
    yield Gap()
    yield Table(["", "rule", ""], rules)
    parts = [_states(table), _actions(table)] if table.states else [_ll(table)]
    for part in [_sets(table), *parts]:
        yield Gap()
        yield part.emptied() if blank else part
    if blank:
        return
    if table.states:
        yield Gap()
        yield Prose(_LEGEND, "faint")
    for conflict in table.conflicts[:_MAX_CONFLICTS]:
        yield from _conflict(conflict)
    if len(table.conflicts) > _MAX_CONFLICTS:
        hidden = len(table.conflicts) - _MAX_CONFLICTS
        yield Gap()
        yield Prose(f"… and {hidden} more; --format json lists them all.", "faint")
    yield Gap()
    if table.conflicts:
        found = number_of(len(table.conflicts), "conflict")
        yield Prose(f"✗ {found}: the grammar is not {table.title}.", "bad")
    else:
        yield Prose(f"✓ No conflict: the grammar is {table.title}.", "good")
    yield from map(Prose, table.notes)


def _places(rule: NumberedRule) -> str:
    places = list(dict.fromkeys(each.source.place for each in rule.rules))
    if len(places) > _MAX_PLACES:
        places[_MAX_PLACES:] = ["…"]
    return ", ".join(places)


def _sets(table: ParseTable) -> Table:
    gap = "  " if table.lookahead == 1 else "  |  "
    nullable = set(table.nullable)
    rows = []
    for name, first in table.first.items():
        is_nullable = "yes" if name in nullable else "no"
        rows.append(Row([name, is_nullable, gap.join(first), gap.join(table.follow[name])]))
    return Table(["", "nullable", "FIRST", "FOLLOW"], rows)


def _states(table: ParseTable) -> Table:
    """One row for each item. The first row of a state has its number and its transitions."""
    has_lookaheads = table.kind in ("lalr", "lr1")
    with_conflicts = {conflict.row for conflict in table.conflicts}
    rows = []
    for state in table.states:
        kernel_tone: Tone = "bad" if state.number in with_conflicts else "plain"
        targets = state.gotos | {f"'{word}'": target for word, target in state.shifts.items()}
        edges = sorted(targets.items(), key=lambda edge: edge[1])
        for at, item in enumerate(state.items):
            # A transition stands beside the first item that has its symbol after the dot.
            target = targets.pop(item.next_symbol, None)
            transition = "" if target is None else f"{item.next_symbol} → {target}"
            cells = [str(state.number) if at == 0 else "", item.text]
            if has_lookaheads:
                cells.append(" ".join(item.lookaheads))
            tone = kernel_tone if item.is_kernel else "faint"
            rows.append(Row([*cells, transition], tone, edges=edges if at == 0 else ()))
    header = ["state", "item", "lookahead"] if has_lookaheads else ["state", "item"]
    return Table([*header, "next state"], rows, "states")


def _actions(table: ParseTable) -> Table:
    rows = []
    for state in table.states:
        actions = [state.actions.get(word, []) for word in table.columns]
        gotos = [[state.gotos[name]] if name in state.gotos else [] for name in table.first]
        rows.append(_grid_row(str(state.number), [*actions, *gotos]))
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


def _conflict(conflict: TableConflict) -> Iterator[Block]:
    yield Gap()
    yield Prose(f"A {conflict.kind} conflict {conflict.situation}:", "bad")
    rows = [Row([each.action, each.text, _places(each.rule)]) for each in conflict.choices]
    if len(rows) > _MAX_CHOICES:
        more = Row(["…", f"and {len(rows) - _MAX_CHOICES} more", ""])
        rows = [*rows[: _MAX_CHOICES - 1], rows[-1], more]
    yield Table(["", "", ""], rows)
