"""The JSON format: results as plain data, and `dumps`, which writes one object a line."""

import json
import math
import re
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from earley.authoring.reports import ParseReport, UnifyReport
from earley.authoring.suites import Outcome
from earley.diagnosis.data import Diagnosis, Explanation, Fork, Place, Side, UncheckedValue
from earley.parsing.classroom.traces import ChartStep, StackStep, Trace
from earley.parsing.trees import Tree
from earley.strategies.parse_table import NumberedRule, ParseTable, TableConflict, TableState
from fstruct.display.plain_data import path_data, shared_paths, value_data
from fstruct.structure import Value, graph_of, graph_of_value
from fstruct.support.numerals import all_digits
from fstruct.support.trampoline import Recursion, run
from fstruct.values.graph import Graph
from grammar import Rule
from grammar.probabilities import spelt

if TYPE_CHECKING:
    from earley.authoring.comparison.comparer import Comparison
    from earley.authoring.repairs.data import Repair, RepairReport
    from grammar import Finding

_encode = json.JSONEncoder(ensure_ascii=False).encode
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_MAX_HEADS = 1000  # the categories whose text is kept while one tree is written


@dataclass
class _Written:
    """A value that is JSON text already: a tree, or a number that is too small for a float."""

    text: str


def _count_data(count: int | float | None) -> int | float | str | None:
    return "infinite" if count == math.inf else count


def _fields(thing: object, names: str) -> dict[str, Any]:
    """Return the attributes of `thing` that `names` lists, with spaces between them."""
    return {name: getattr(thing, name) for name in names.split()}


def parse_data(report: ParseReport) -> dict[str, Any]:
    warnings = list(report.warnings)
    data: dict[str, Any] = {
        **_fields(report, "sentence tokens"),
        "count": _count_data(report.count),
        "unknown_words": report.unknown_words,
        "trees": [tree_data(tree, _meaning(tree, warnings)) for tree in report.trees],
    }
    report = replace(report, warnings=list(dict.fromkeys(warnings)))
    if (logarithm := report.log_total_probability) is not None:
        data["total_probability"] = _Written(spelt(logarithm))
    return data | _optional_keys(report)


def _meaning(tree: Tree, warnings: list[str]) -> dict[str, Any]:
    """Return the further key of the root of a typed grammar's tree. This may add a warning."""
    try:
        return {"mrs": tree.mrs} if tree.rule_name else {}
    except ImportError as error:
        warnings.append(str(error))
        return {"mrs": None}


def _optional_keys(report: ParseReport) -> dict[str, Any]:
    """Return the keys that are written only if they have a value."""
    data = {
        "outside_words": report.outside_words,
        "unknown_tags": report.unknown_tags,
        "guessed_tags": [guess._asdict() for guess in report.guessed_tags],
        "guesses": [{"word": word, "note": note} for word, note in report.guesses],
        "warnings": report.warnings,
        "error": report.error,
    }
    return {key: value for key, value in data.items() if value}


def outcome_data(outcome: Outcome) -> dict[str, Any]:
    case = outcome.case
    data = {**_fields(case, "file line"), "expected": case.readings, "passed": outcome.passed}
    if case.meaning:
        data["meaning"] = _value(case.meaning)
    diagnosis = outcome.report.diagnosis
    if diagnosis and diagnosis.unwanted_tree:
        data["unchecked_values"] = list(map(_unchecked_data, diagnosis.unchecked_values))
    if outcome.warning:
        data["warning"] = outcome.warning
    return data | parse_data(outcome.report)


def coverage_data(unused: list[Rule]) -> dict[str, Any]:
    return {"unused_rules": [_rule_data(rule) for rule in unused]}


def why_data(report: ParseReport) -> dict[str, Any]:
    diagnosis = report.diagnosis or Diagnosis(report.sentence, (), 0)
    data: dict[str, Any] = {
        **_fields(report, "sentence tokens"),
        "accepted": diagnosis.accepted,
        "count": _count_data(report.count),
        "unknown_words": [unknown._asdict() for unknown in diagnosis.unknown_words],
        "explanations": list(map(_explanation_data, diagnosis.explanations)),
        "stuck": None,
        "start_mismatch": None,
        "forks": [_fork_data(fork) for fork in diagnosis.forks],
        "gave_up": diagnosis.gave_up,
        "corrections": [_fields(each, "kind tokens") for each in diagnosis.corrections],
    }
    if stuck := diagnosis.stuck:
        data["stuck"] = {"position": stuck.position, "expected": list(stuck.expected)}
        data["stuck"]["phrases"] = [phrase._asdict() for phrase in stuck.phrases]
    if mismatch := diagnosis.start_mismatch:
        data["start_mismatch"] = _fields(mismatch, "category start")
        data["start_mismatch"]["rule"] = _rule_data(mismatch.rule)
    if diagnosis.stripped_words:
        data["stripped_words"] = [
            {**word._asdict(), "faulty_entry": _rule_data(word.faulty_entry)}
            for word in diagnosis.stripped_words
        ]
    if report.is_unwanted:
        data["unchecked_values"] = list(map(_unchecked_data, diagnosis.unchecked_values))
        data["tree"] = tree_data(diagnosis.unwanted_tree) if diagnosis.unwanted_tree else None
    return data | _optional_keys(report)


def _rule_data(rule: Rule | Place | None) -> dict[str, Any] | None:
    return None if rule is None else _fields(rule, "file line text")


def _explanation_data(explanation: Explanation) -> dict[str, Any]:
    clashes = []
    for clash in explanation.clashes:
        sides = list(map(_side_data, clash.sides))
        data = {"rule": _rule_data(clash.rule), "path": path_data(clash.path), "sides": sides}
        clashes.append({**data, "cycle": True} if clash.is_cycle else data)
    replacements = [change._asdict() for change in explanation.replacements]
    return {"clashes": clashes, "replacements": replacements, "tree": tree_data(explanation.tree)}


def _side_data(side: Side) -> dict[str, Any]:
    data = {"value": _value(side.value), "words": side.words, **_fields(side.rule, "file line")}
    return data | _fields(side, "definition applied") if side.definition else data


def _unchecked_data(value: UncheckedValue) -> dict[str, Any]:
    rules = list(map(_rule_data, value.rules))
    sides = list(map(_side_data, value.sides))
    path = path_data(value.path)
    return {"kind": value.kind, "path": path, "rules": rules, "sides": sides, "nodes": value.nodes}


def repairs_data(report: "RepairReport", partial: bool, step: int = 0) -> list[dict[str, Any]]:
    """Return a line for each repair. With a `step`, it has that hint in place of the edits."""
    from earley.render.wording import hints, repairs  # imported here to keep start-up short

    lines = []
    for repair in report:
        data: dict[str, Any]
        if step:
            places = [_fields(reason, "file line") for reason in repair.reasons]
            data = {"edits": [], "reason": hints.hint(repair, report, step), "places": places}
        else:
            data = _repair_data(repair)
        lines.append({**data, "sure": repair.sure})
        if partial:
            lines[-1]["remaining"] = list(map(repairs.suite_line, repair.remaining))
    if lines:
        lines[0]["questions"] = report.questions
    return lines


def _repair_data(repair: "Repair") -> dict[str, Any]:
    data: dict[str, Any] = {"edits": [edit._asdict() for edit in repair.edits]}
    data |= _fields(repair, "reason newly_accepted newly_rejected notes")
    if witness := repair.witness:
        data["witness"] = {"sentence": witness.sentence, "accepted": witness.is_accepted}
    return data


def comparison_data(comparison: "Comparison") -> dict[str, Any]:
    data = _fields(comparison, "grammar missing extra checked_up_to exhaustive error passed failed")
    return {key: value for key, value in data.items() if value is not None}


def _fork_data(fork: Fork) -> dict[str, Any]:
    options = []
    for reading, rule, daughters in fork.options:
        spans = [daughter._asdict() for daughter in daughters]
        options.append({"reading": reading, "rule": _rule_data(rule), "daughters": spans})
    return {**fork.phrase._asdict(), "options": options}


def _value(value: Value) -> Any:
    return value_data(graph_of_value(value))


def finding_data(finding: "Finding") -> dict[str, Any]:
    message = f"{finding.message}; {finding.hint}" if finding.hint else finding.message
    return {**_fields(finding, "severity code file line column hint"), "message": message}


def unify_data(report: UnifyReport) -> dict[str, Any]:
    data: dict[str, Any] = {"result": None, "shared": [], "clashes": []}
    if report.result is not None:
        data["result"] = _value(report.result) or {}
        data["shared"] = shared_paths(graph_of(report.result))
    for clash in report.clashes:
        sides = [{"value": _value(clash.left)}, {"value": _value(clash.right)}]
        entry = {"path": path_data(clash.path), "sides": sides}
        data["clashes"].append({**entry, "cycle": True} if clash.is_cycle else entry)
    return data | {"a_subsumes_b": report.left_subsumes, "b_subsumes_a": report.right_subsumes}


def tree_data(tree: Tree, more: dict[str, Any] | None = None) -> _Written:
    """Return `tree` for `dumps`, with `more` keys at its root.

    It is written at once, since nested data may be very deep.
    """
    heads: dict[int, tuple[str, str, Graph]] = {}  # by the `id` of the graph, which it keeps alive
    pieces: list[str] = []
    stack: list[Tree | str | None] = [tree]  # None stands for the end of a node
    comma = ""
    while stack:
        part = stack.pop()
        if part is None:
            pieces.append("]}")
            comma = ", "
        elif isinstance(part, str):
            pieces.append(comma + _encode(part))
            comma = ", "
        else:
            graph = part.graph
            if id(graph) not in heads:
                if len(heads) > _MAX_HEADS:
                    heads.clear()
                heads[id(graph)] = *_around_span(part, graph), graph
            before, after, _ = heads[id(graph)]
            if part.log_probability is not None:
                after += _probabilities(part.probability, part.log_probability)
            if more and part is tree:
                after += ", " + _encode(more)[1:-1]
            start, end = part.span
            pieces.append(f'{comma}{before}, "span": [{start}, {end}]{after}, "children": [')
            comma = ""
            stack.append(None)
            stack += part.children[::-1]
    return _Written("".join(pieces))


def _around_span(node: Tree, graph: Graph) -> tuple[str, str]:
    """Return the keys that follow from a node's `graph`: those before "span", and those after."""
    features, shared = value_data(graph), shared_paths(graph)
    before = f'{{"category": {_encode(node.category)}'
    if node.rule_name:
        before += f', "rule": {_encode(node.rule_name)}'
        features = features if isinstance(features, dict) else {"$type": features}
    else:
        del features["$name"]
    before += f', "features": {_text(features)}'
    return before, f', "shared": {_encode(shared)}' if shared else ""


def _probabilities(probability: float | None, logarithm: float) -> str:
    number = _encode(probability) if probability else spelt(logarithm)
    finite = _encode(logarithm if logarithm > -math.inf else None)
    return f', "probability": {number}, "log_probability": {finite}'


def dumps(data: object, ascii_only: bool = False) -> str:
    """One line of JSON, however deep the data is."""
    text = _text(data)
    if ascii_only and not text.isascii():
        text = _NOT_ASCII.sub(lambda found: json.dumps(found.group())[1:-1], text)
    if text.isprintable():
        return text
    # Escape unprintable characters. JSON allows them, but they may end lines or control terminals.
    return "".join(
        c if c.isprintable() else json.dumps(c)[1:-1].replace("\x7f", "\\u007f") for c in text
    )


def _text(data: object) -> str:
    """Return `data` as JSON. Python's quick encoder writes every part that it can."""
    if isinstance(data, _Written):
        return data.text
    try:
        return _encode(data)
    except RecursionError:
        pieces: list[str] = []
        run(_write(data, pieces))
        return "".join(pieces)
    except (TypeError, ValueError):  # it has a `_Written` or a huge count, which lie near the top
        if isinstance(data, int):
            return all_digits(data)
        if isinstance(data, dict):
            return "{" + ", ".join(f"{_encode(k)}: {_text(v)}" for k, v in data.items()) + "}"
        if isinstance(data, list | tuple):
            return "[" + ", ".join(map(_text, data)) + "]"
        raise


def _write(data: Any, pieces: list[str]) -> Recursion[None]:
    is_object = isinstance(data, dict)
    pieces.append("{" if is_object else "[")
    for index, item in enumerate(data):
        value = data[item] if is_object else item
        if index > 0:
            pieces.append(", ")
        if is_object:
            pieces.append(f"{_encode(item)}: ")
        if isinstance(value, dict | list | tuple) and value:
            yield _write(value, pieces)
        else:
            pieces.append(_text(value))
    pieces.append("}" if is_object else "]")


def trace_data(
    trace: Trace, span: tuple[int, int] | None = None, category: str | None = None
) -> dict[str, Any]:
    return {
        **_fields(trace, "strategy sentence tokens accepted unknown_words"),
        "steps": [_step_data(step) for step in trace.narrowed(span, category)],
        "goal": trace.goal,
        "work": {name: work._asdict() for name, work in trace.work.items()},
        "notes": trace.notes,
        "tree": tree_data(trace.tree) if trace.tree else None,
    }


def _step_data(step: ChartStep | StackStep) -> dict[str, Any]:
    if isinstance(step, ChartStep):
        return _fields(step, "number operation item start end premises other_proofs group remarks")
    data = _fields(step, "number action stack input dead_end failure")
    if step.lookahead is not None:
        data["lookahead"] = step.lookahead
    if step.graph:
        parts = step.graph._asdict().items()
        data["graph"] = {name: [each._asdict() for each in part] for name, part in parts}
    return data


def table_data(table: ParseTable) -> dict[str, Any]:
    data = {
        **_fields(table, "kind lookahead end"),
        "rules": [{"number": r.number, "rule": r.text, **_place(r)} for r in table.rules],
        **_fields(table, "nullable first follow"),
        "states": list(map(_state, table.states)),
        "conflicts": list(map(_conflict, table.conflicts)),
        "notes": table.notes,
    }
    return data | {"table": table.predictions} if table.kind == "ll" else data


def _place(rule: NumberedRule) -> dict[str, Any]:
    """The new start rule has no place. Of several rules with one backbone, the first is named."""
    return _fields(rule.rules[0], "file line") if rule.rules else {"file": None, "line": None}


def _state(state: TableState) -> dict[str, Any]:
    items = [
        {"item": item.text, "lookaheads": item.lookaheads, "kernel": item.is_kernel}
        for item in state.items
    ]
    return {"number": state.number, "items": items, **_fields(state, "actions gotos")}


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
