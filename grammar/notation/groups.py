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
    numbers = {old: new for new, old in enumerate(kept)}

    def changed(parts: Parts) -> Iterator[int | Group]:
        for part in parts:
            if isinstance(part, Group):
                yield part._replace(options=tuple(tuple(changed(each)) for each in part.options))
            elif part in numbers:
                yield numbers[part]

    return tuple(changed(parts))


def parts_text(parts: Parts, daughters: Sequence[str]) -> str:
    """Return `parts` in the notation. `daughters` has the text of each daughter."""
    return " ".join(
        _group_text(part, daughters) if isinstance(part, Group) else daughters[part]
        for part in parts
    )


def _group_text(group: Group, daughters: Sequence[str]) -> str:
    inside = " | ".join(parts_text(option, daughters) or "''" for option in group.options)
    first, *others = group.options
    is_one_daughter = not others and len(first) == 1 and isinstance(first[0], int)
    if group.repeats:
        mark = "*" if group.is_optional else "+"
        return inside + mark if is_one_daughter else f"({inside}){mark}"
    if group.is_optional:
        return f"{inside}?" if is_one_daughter else f"({inside})"
    return f"{{{inside}}}" if others else inside
