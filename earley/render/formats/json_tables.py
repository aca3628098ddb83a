"""An LL or LR table as data for JSON."""

from typing import Any

from earley.strategies.parse_table import NumberedRule, ParseTable, TableConflict, TableState


def table_data(table: ParseTable) -> dict[str, Any]:
    data = {
        "kind": table.kind,
        "lookahead": table.lookahead,
        "end": table.end,
        "rules": [{"number": r.number, "rule": r.text, **_place(r)} for r in table.rules],
        "nullable": table.nullable,
        "first": table.first,
        "follow": table.follow,
        "states": list(map(_state, table.states)),
        "conflicts": list(map(_conflict, table.conflicts)),
        "notes": table.notes,
    }
    return data | {"table": table.predictions} if table.kind == "ll" else data


def _place(rule: NumberedRule) -> dict[str, Any]:
    """The new start rule has no place. Of several rules with one backbone, the first is named."""
    if not rule.rules:
        return {"file": None, "line": None}
    return {"file": rule.rules[0].file, "line": rule.rules[0].line}


def _state(state: TableState) -> dict[str, Any]:
    return {
        "number": state.number,
        "items": [
            {"item": item.text, "lookaheads": item.lookaheads, "kernel": item.is_kernel}
            for item in state.items
        ],
        "actions": state.actions,
        "gotos": state.gotos,
    }


def _conflict(conflict: TableConflict) -> dict[str, Any]:
    return {
        "kind": conflict.kind,
        "state" if isinstance(conflict.row, int) else "category": conflict.row,
        "lookahead": conflict.lookahead,
        "rules": [
            {"action": c.action, "number": c.rule.number, "rule": c.text, **_place(c.rule)}
            for c in conflict.choices
        ],
        "input": [*conflict.read, *conflict.upcoming],
        "position": len(conflict.read),
    }
