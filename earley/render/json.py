"""The JSON format: one object a line."""

import json
import math
from typing import Any

from earley.report import ParseReport
from earley.suites import Outcome
from earley.tree import Tree
from fstruct.data import shared_paths, value_data
from fstruct.trampoline import Recursion, run


def count_data(count: int | float | None) -> int | float | str | None:
    return "infinite" if count == math.inf else count


def parse_data(report: ParseReport) -> dict[str, Any]:
    data = {
        "sentence": report.sentence,
        "tokens": report.tokens,
        "count": count_data(report.count),
        "unknown_words": report.unknown_words,
        "trees": [tree_data(tree) for tree in report.trees],
    }
    return data if report.error is None else {**data, "error": report.error}


def outcome_data(outcome: Outcome) -> dict[str, Any]:
    case = outcome.case
    place = {"file": case.file, "line": case.line}
    verdict = {"expected": case.readings, "passed": outcome.passed}
    return {**place, **verdict, **parse_data(outcome.report)}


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
        open_lists.append([])
        node["children"] = open_lists[-1]
        open_lists[depth].append(node)
    return top[0]  # type: ignore[no-any-return]


def dumps(data: object, ascii_only: bool = False) -> str:
    """One line of JSON, however deep the data is."""
    try:
        text = json.dumps(data, ensure_ascii=ascii_only)
    except RecursionError:
        pieces: list[str] = []
        run(_write(data, pieces, ascii_only))
        text = "".join(pieces)
    if text.isprintable():
        return text
    # JSON allows these as they are, but they end lines or steer terminals.
    return "".join(
        c if c.isprintable() else json.dumps(c)[1:-1].replace("\x7f", "\\u007f") for c in text
    )


def _write(data: object, pieces: list[str], ascii_only: bool) -> Recursion[None]:
    if not isinstance(data, dict | list):
        pieces.append(json.dumps(data, ensure_ascii=ascii_only))
        return
    pieces.append("{" if isinstance(data, dict) else "[")
    for index, item in enumerate(data):
        pieces.append(", " if index else "")
        if isinstance(data, dict):
            pieces.append(f"{json.dumps(item, ensure_ascii=ascii_only)}: ")
        yield _write(data[item] if isinstance(data, dict) else item, pieces, ascii_only)
    pieces.append("}" if isinstance(data, dict) else "]")
