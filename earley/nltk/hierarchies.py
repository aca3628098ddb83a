"""Features of NLTK that unify their values in their own way, such as a hierarchy of cases.

Each value becomes the set of all values that are at least as specific. Two values then unify to
the intersection of their sets, which is what our sets of atoms do.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import Any, TypeAlias

from nltk import featstruct
from nltk.sem.logic import Variable

from fstruct.values.atoms import SimpleAtom, from_python

_MOST_VALUES = 300  # each pair of values is unified, and a feature may make new ones without end


class Hierarchy:
    """The values of one feature. Raises `ValueError` if sets cannot do what the feature does."""

    def __init__(self, feature: Any, values: Iterable[Any]) -> None:
        known = list(dict.fromkeys(values))
        results = {}
        for at, value in enumerate(known):  # the list grows by the results
            for other in known[: at + 1]:
                for pair in ((value, other), (other, value)):
                    result = results[pair] = feature.unify_base_values(*pair, {})
                    if result is not featstruct.UnificationFailure and result not in known:
                        known.append(result)
            if len(known) > _MOST_VALUES:
                raise ValueError(f"{feature} has or makes more than {_MOST_VALUES} values")
        self.atoms = {a: frozenset(_atom(b) for b in known if results[a, b] == b) for a in known}
        """For each of NLTK's values, the atoms of our set."""
        for one, other in product(known, repeat=2):
            wanted = self.atoms.get(results[one, other], frozenset())
            if self.atoms[one] & self.atoms[other] != wanted or not self.atoms[one]:
                raise ValueError(
                    f"{feature} cannot be converted: its values must form a hierarchy, "
                    f"but {one!r} and {other!r} do not unify to their common subtype"
                )
        self.values = {atoms: value for value, atoms in self.atoms.items()}


Hierarchies: TypeAlias = Mapping[Any, Hierarchy]  # by NLTK's feature


def _atom(value: Any) -> SimpleAtom:
    return from_python(value if isinstance(value, str | int | None) else repr(value))


def hierarchies_in(grammar: Any) -> Hierarchies:
    """Return a hierarchy for each such feature of an NLTK `grammar`.

    A plain feature that shares a variable with such a feature gets the same hierarchy.
    """
    rules = [[grammar.start()], *([each.lhs(), *each.rhs()] for each in grammar.productions())]
    pairs = [[pair for category in rule for pair in _pairs(category, set())] for rule in rules]
    found: dict[Any, Hierarchy] = {}
    for feature in dict.fromkeys(name for rule in pairs for name, _ in rule):
        if getattr(feature, "default", None) is not None and feature != featstruct.SLASH:
            raise ValueError(f"{feature} cannot be converted, because it has a default value")
        method = getattr(type(feature), "unify_base_values", featstruct.Feature.unify_base_values)
        if method is not featstruct.Feature.unify_base_values and feature not in found:
            linked = _linked(feature, pairs)
            values = (v for rule in pairs for name, v in rule if name in linked and is_base(v))
            found.update(dict.fromkeys(linked, Hierarchy(feature, values)))
    return found


def is_base(value: Any) -> bool:
    """Return whether NLTK would leave `value` to the feature's own method."""
    return not isinstance(value, Variable | Mapping | list)


def _pairs(value: Any, seen: set[int]) -> Iterator[tuple[Any, Any]]:
    """Yield each feature with its value, at any depth."""
    if isinstance(value, Mapping | list) and id(value) not in seen:
        seen.add(id(value))
        pairs = value.items() if isinstance(value, Mapping) else enumerate(value)
        for name, inner in pairs:
            yield name, inner
            yield from _pairs(inner, seen)


def _linked(feature: Any, rules: list[list[tuple[Any, Any]]]) -> list[Any]:
    """Return `feature`, and all that share a variable with it or with another of them."""
    linked = [feature]
    for name in linked:  # the list grows
        for rule in rules:
            variables = {v for other, v in rule if other == name and isinstance(v, Variable)}
            for other, value in rule:
                if isinstance(value, Variable) and value in variables and other not in linked:
                    linked.append(other)
    return linked
