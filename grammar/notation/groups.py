"""Optional and repeated daughters, as they are written: `(DET)`, `ADJ*`, `{NP | PP}+`."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias


class Group(NamedTuple):
    """A part of a right side: one of `options`, which may be left out or repeated."""

    options: "tuple[Parts, ...]"
    is_optional: bool = False
    repeats: bool = False


Parts: TypeAlias = tuple[int | Group, ...]
"""A right side. A number stands for a written daughter, counted from 0."""


def places_in(parts: Parts) -> Iterator[int]:
    """Yield the numbers of the daughters in `parts`, from left to right."""
    for part in parts:
        if isinstance(part, Group):
            for option in part.options:
                yield from places_in(option)
        else:
            yield part


def renumbered(parts: Parts, kept: Sequence[int]) -> Parts:
    """Return `parts` with only the daughters `kept`, which are then counted from 0 again."""
    return tuple(
        part._replace(options=tuple(renumbered(option, kept) for option in part.options))
        if isinstance(part, Group)
        else kept.index(part)
        for part in parts
        if isinstance(part, Group) or part in kept
    )


def parts_text(parts: Parts, daughters: Sequence[str]) -> str:
    """Return `parts` in the notation. `daughters` has the text of each daughter."""
    return " ".join(
        _group_text(part, daughters) if isinstance(part, Group) else daughters[part]
        for part in parts
    )


def _group_text(group: Group, daughters: Sequence[str]) -> str:
    inside = " | ".join(parts_text(option, daughters) or "''" for option in group.options)
    mark = "" if not group.repeats else "*" if group.is_optional else "+"
    if [list(map(type, option)) for option in group.options] == [[int]]:
        return inside + (mark or "?" * group.is_optional)
    if group.is_optional or group.repeats:
        return f"({inside}){mark}"
    return f"{{{inside}}}" if group.options[1:] else inside
