"""The JSON format: one object a line."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from earley.classroom.traces import ChartStep, StackStep, Trace
from earley.diagnosis.data import (
    Correction,
    Diagnosis,
    Fork,
    Place,
    Side,
    TreeClash,
    UncheckedValue,
)
from earley.reports.parsing import ParseReport
from earley.reports.suites import Outcome
from earley.reports.unifying import UnifyReport
from earley.tree import Tree
from fstruct.display.plain_data import path_data, shared_paths, value_data
from fstruct.structure import Value, graph_of, graph_of_value
from fstruct.support.trampoline import Recursion, run
from grammar import Rule
from grammar.probabilities import spelt

if TYPE_CHECKING:
    from earley.comparison.comparer import Comparison
    from earley.repairs.data import Repair
    from grammar import Finding


@dataclass
class _Number:
    """A number that is too small for a float, kept as text so that JSON can still hold it."""

    spelling: str


def count_data(count: int | float | None) -> int | float | str | None:
    return "infinite" if count == math.inf else count


def parse_data(report: ParseReport) -> dict[str, Any]:
    data: dict[str, Any] = {
        "sentence": report.sentence,
        "tokens": report.tokens,
        "count": count_data(report.count),
        "unknown_words": report.unknown_words,
        "trees": [tree_data(tree) for tree in report.trees],
    }
    if (logarithm := report.log_total_probability) is not None:
        data["total_probability"] = _Number(spelt(logarithm))
    return data | _optional_keys(report)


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
    place = {"file": case.file, "line": case.line}
    verdict: dict[str, Any] = {"expected": case.readings, "passed": outcome.passed}
    warning = {"warning": outcome.warning} if outcome.warning else {}
    if case.meaning:
        verdict["meaning"] = _value(case.meaning)
    if (diagnosis := outcome.report.diagnosis) and diagnosis.unwanted_tree:
        verdict["unchecked_values"] = list(map(_unchecked_data, diagnosis.unchecked_values))
    return {**place, **verdict, **warning, **parse_data(outcome.report)}


def coverage_data(unused: list[Rule]) -> dict[str, Any]:
    return {"unused_rules": [_rule_data(rule) for rule in unused]}


def why_data(report: ParseReport) -> dict[str, Any]:
    diagnosis = report.diagnosis or Diagnosis(report.sentence, (), 0)
    stuck, mismatch = diagnosis.stuck, diagnosis.start_mismatch
    data = {
        "sentence": report.sentence,
        "tokens": report.tokens,
        "accepted": diagnosis.accepted,
        "count": count_data(report.count),
        "unknown_words": [unknown._asdict() for unknown in diagnosis.unknown_words],
        "explanations": [
            {
                "clashes": [_clash_data(clash) for clash in explanation.clashes],
                "replacements": [change._asdict() for change in explanation.replacements],
                "tree": tree_data(explanation.tree),
            }
            for explanation in diagnosis.explanations
        ],
        "stuck": stuck
        and {
            "position": stuck.position,
            "expected": list(stuck.expected),
            "phrases": [phrase._asdict() for phrase in stuck.phrases],
        },
        "start_mismatch": mismatch
        and {
            "category": mismatch.category,
            "start": mismatch.start,
            "rule": _rule_data(mismatch.rule),
        },
        "forks": [_fork_data(fork) for fork in diagnosis.forks],
        "gave_up": diagnosis.gave_up,
        "corrections": list(map(_correction_data, diagnosis.corrections)),
    }
    if report.is_unwanted:
        data["unchecked_values"] = list(map(_unchecked_data, diagnosis.unchecked_values))
        data["tree"] = diagnosis.unwanted_tree and tree_data(diagnosis.unwanted_tree)
    return data | _optional_keys(report)


def _rule_data(rule: Rule | Place) -> dict[str, Any]:
    return {"file": rule.file, "line": rule.line, "text": rule.text}


def _correction_data(correction: Correction) -> dict[str, Any]:
    return {"kind": correction.kind, "tokens": correction.tokens}


def _side_data(side: Side) -> dict[str, Any]:
    place = {"file": side.rule.file, "line": side.rule.line}
    return {"value": _value(side.value), "words": side.words, **place}


def _unchecked_data(value: UncheckedValue) -> dict[str, Any]:
    return {
        "kind": value.kind,
        "path": path_data(value.path),
        "rules": list(map(_rule_data, value.rules)),
        "sides": list(map(_side_data, value.sides)),
        "nodes": value.nodes,
    }


def repair_data(repair: "Repair") -> dict[str, Any]:
    data = {"edits": [edit._asdict() for edit in repair.edits], "reason": repair.reason}
    if repair.witness:
        return {
            **data,
            "witness": {
                "sentence": repair.witness.sentence,
                "accepted": repair.witness.is_accepted,
            },
        }
    return data


def hint_data(repair: "Repair") -> dict[str, Any]:
    places = [{"file": reason.file, "line": reason.line} for reason in repair.reasons]
    return {"edits": [], "reason": " ".join(each.hint for each in repair.reasons), "places": places}


def comparison_data(comparison: "Comparison") -> dict[str, Any]:
    keys = (
        "grammar",
        "missing",
        "extra",
        "checked_up_to",
        "exhaustive",
        "error",
        "passed",
        "failed",
    )
    return {key: value for key in keys if (value := getattr(comparison, key)) is not None}


def _clash_data(clash: TreeClash) -> dict[str, Any]:
    sides = list(map(_side_data, clash.sides))
    data = {"rule": _rule_data(clash.rule), "path": path_data(clash.path), "sides": sides}
    return {**data, "cycle": True} if clash.is_cycle else data


def _fork_data(fork: Fork) -> dict[str, Any]:
    options = [
        {
            "reading": reading,
            "rule": _rule_data(rule),
            "daughters": [d._asdict() for d in daughters],
        }
        for reading, rule, daughters in fork.options
    ]
    return {**fork.phrase._asdict(), "options": options}


def _value(value: Value) -> Any:
    return value_data(graph_of_value(value))


def finding_data(finding: "Finding") -> dict[str, Any]:
    keys = ("severity", "code", "file", "line", "column", "hint")
    message = f"{finding.message}; {finding.hint}" if finding.hint else finding.message
    return {**{key: getattr(finding, key) for key in keys}, "message": message}


def unify_data(report: UnifyReport) -> dict[str, Any]:
    result = report.result
    return {
        "result": result and (_value(result) or {}),
        "shared": shared_paths(graph_of(result)) if result else [],
        "clashes": [
            {
                "path": path_data(c.path),
                "sides": [{"value": _value(c.left)}, {"value": _value(c.right)}],
            }
            | ({"cycle": True} if c.is_cycle else {})
            for c in report.clashes
        ],
        "a_subsumes_b": report.left_subsumes,
        "b_subsumes_a": report.right_subsumes,
    }


def tree_data(tree: Tree) -> dict[str, Any]:
    top: list[Any] = []
    open_lists = [top]
    for part, depth in tree.walk():
        del open_lists[depth + 1 :]
        if isinstance(part, str):
            open_lists[depth].append(part)
            continue
        graph = part.graph
        features = value_data(graph)
        del features["$name"]
        node = {"category": part.category, "features": features, "span": list(part.span)}
        if shared := shared_paths(graph):
            node["shared"] = shared
        if (logarithm := part.log_probability) is not None:
            node["probability"] = part.probability or _Number(spelt(logarithm))
            node["log_probability"] = logarithm if logarithm > -math.inf else None
        open_lists.append([])
        node["children"] = open_lists[-1]
        open_lists[depth].append(node)
    return top[0]  # type: ignore[no-any-return]


def dumps(data: object, ascii_only: bool = False) -> str:
    """One line of JSON, however deep the data is."""
    encode = json.JSONEncoder(ensure_ascii=ascii_only).encode
    try:
        text = encode(data)
    except (RecursionError, TypeError):
        pieces: list[str] = []
        run(_write(data, pieces, encode))
        text = "".join(pieces)
    if text.isprintable():
        return text
    # Escape unprintable characters. JSON allows them, but they may end lines or control terminals.
    return "".join(
        c if c.isprintable() else json.dumps(c)[1:-1].replace("\x7f", "\\u007f") for c in text
    )


def _write(data: Any, pieces: list[str], encode: Callable[[Any], str]) -> Recursion[None]:
    is_object = isinstance(data, dict)
    pieces.append("{" if is_object else "[")
    for index, item in enumerate(data):
        value = data[item] if is_object else item
        pieces.append(", " * bool(index) + (f"{encode(item)}: " if is_object else ""))
        if isinstance(value, dict | list | tuple) and value:
            yield _write(value, pieces, encode)
        else:
            pieces.append(value.spelling if isinstance(value, _Number) else encode(value))
    pieces.append("}" if is_object else "]")


def trace_data(
    trace: Trace, span: tuple[int, int] | None = None, category: str | None = None
) -> dict[str, Any]:
    return {
        "strategy": trace.strategy,
        "sentence": trace.sentence,
        "tokens": trace.tokens,
        "accepted": trace.accepted,
        "unknown_words": trace.unknown_words,
        "steps": [_step_data(step) for step in trace.narrowed(span, category)],
        "goal": trace.goal,
        "work": {name: work._asdict() for name, work in trace.work.items()},
        "notes": trace.notes,
        "tree": trace.tree and tree_data(trace.tree),
    }


def _step_data(step: ChartStep | StackStep) -> dict[str, Any]:
    chart = (
        "number",
        "operation",
        "item",
        "start",
        "end",
        "premises",
        "other_proofs",
        "group",
        "remarks",
    )
    stack = ("number", "action", "stack", "input", "dead_end", "failure")
    return {key: getattr(step, key) for key in (chart if isinstance(step, ChartStep) else stack)}
