"""Reads an [incr tsdb()] profile as a suite, with PyDelphin."""

import warnings
from os import PathLike
from pathlib import Path
from typing import Any

from earley.parsing.typed.extra import delphin
from fstruct import Problem, ReadError
from grammar import Case

_BY_JUDGEMENT = {"0": 0, "1": None}  # other items count only if their readings are recorded


def read_profile(folder: str | PathLike[str]) -> list[Case]:
    """Return a case for each item. Raises `ReadError`.

    It expects the number of readings that is recorded, and else only that a good item has some.
    """
    tsdb = delphin("tsdb", "reading an [incr tsdb()] profile")
    parses = _rows(tsdb, Path(folder), "parse", ("i-id", "readings"))
    recorded = {item: int(count) for item, count in parses if count and count.isdecimal()}
    items = _rows(tsdb, Path(folder), "item", ("i-id", "i-input", "i-wf"))
    file, cases = str(Path(folder) / "item"), []
    for line, (item, text, judgement) in enumerate(items, 1):
        if item in recorded or (judgement or "1") in _BY_JUDGEMENT:
            readings = recorded[item] if item in recorded else _BY_JUDGEMENT[judgement or "1"]
            cases.append(Case((text or "").strip(), readings, file, line))
    if not cases:
        raise ReadError([Problem(file, 0, 0, "the profile has no items")])
    return cases


def _rows(tsdb: Any, folder: Path, table: str, columns: tuple[str, ...]) -> list[tuple[Any, ...]]:
    if not any((folder / name).is_file() for name in (table, f"{table}.gz")):
        return []
    rows: list[tuple[Any, ...]] = []
    place = str(folder / "relations"), 0
    try:
        with warnings.catch_warnings(action="ignore"):
            names = [field.name for field in tsdb.read_schema(folder).get(table, ())]
            if missing := [name for name in columns if name not in names]:
                raise ValueError(f"the table {table} has no column {missing[0]}")
            place = str(folder / table), 1
            with tsdb.open(folder, table, encoding="utf-8") as lines:
                for number, line in enumerate(lines, 1):
                    place = place[0], number
                    if not line.strip():
                        continue
                    values = tsdb.split(line)
                    if len(values) != len(names):
                        raise ValueError(f"it has {len(values)} values, not {len(names)}")
                    rows.append(tuple(values[names.index(name)] for name in columns))
    except Exception as error:  # PyDelphin has no common class for its errors
        cause = getattr(error, "strerror", None) or error
        raise ReadError([Problem(*place, 1, f"the profile cannot be read: {cause}")]) from None
    return rows
