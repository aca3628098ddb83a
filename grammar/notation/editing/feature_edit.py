"""A small change to the features of one rule, apart from how that rule is written."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.graph import NAME, SLASH, Graph, Path, Ref, structure_kind
from grammar.analysis.feature_uses import FeaturePlace, feature_uses

GAP: Path = (SLASH,)
GAP_NAME: Path = (SLASH, NAME)


class FeatureEdit(NamedTuple):
    """What to do at each of `places`:

    set      give it `value`
    share    give it the variable that stands at `source`, or else one new variable
    remove   take the feature away
    move     put its value at the matching one of `targets` instead
    """

    action: Literal["set", "share", "remove", "move"]
    places: tuple[FeaturePlace, ...]
    value: Graph | None = None
    source: FeaturePlace | None = None
    targets: tuple[FeaturePlace, ...] = ()

    def applied_to(self, graph: Graph) -> Graph | None:
        """Return the graph of the rule after this edit, or None if the edit makes no sense."""
        editor = _GraphEditor(graph)
        try:
            if self.action == "share":
                shared = editor.get(self.source) if self.source else editor.new()
                for place in self.places:
                    editor.put(place, shared)
            elif self.value:
                for place in self.places:
                    editor.put(place, editor.add(self.value)[0])
            else:
                taken = [editor.take(place) for place in self.places]
                for target, value in zip(self.targets, taken, strict=False):
                    editor.put(target, value)
        except LookupError:
            return None
        if self.source and not all(map(editor.is_acyclic, editor.roots)):
            return None
        return editor.copy(editor.roots)


def sharing(graph: Graph, one: FeaturePlace, other: FeaturePlace) -> Iterator[FeatureEdit]:
    """Yield the edits that link two places of a rule, or the bundles in which they lie.

    They only add: a place that has a constant is left alone, and a variable keeps its other places.
    """
    kinds = {use.place: use.kind for use in feature_uses(graph)}

    def is_within_structures(place: FeaturePlace) -> bool:
        above = (FeaturePlace(place.position, place.path[:n]) for n in range(1, len(place.path)))
        return all(kinds.get(outer, "structure") == "structure" for outer in above)

    while one.path and other.path:
        if is_within_structures(one) and is_within_structures(other):
            if one not in kinds and other not in kinds:
                yield FeatureEdit("share", (one, other))
            for source, place in ((one, other), (other, one)):
                if kinds.get(source) in ("shared", "lone") and kinds.get(place, "lone") == "lone":
                    yield FeatureEdit("share", (place,), source=source)
        if one.path[-1] != other.path[-1]:
            return
        one, other = (FeaturePlace(position, path[:-1]) for position, path in (one, other))


class _GraphEditor(Unifier):
    """Its methods raise `LookupError` for a path that leads through an atom."""

    def __init__(self, graph: Graph) -> None:
        super().__init__()
        self.roots = self.add(graph)

    def get(self, place: FeaturePlace) -> Ref:
        """Return the value at `place`. Features that are missing on the way are added."""
        ref = self.roots[place.position]
        for feature in place.path:
            if (inner := self.extend(ref, feature)) is None:
                raise LookupError(place)
            ref = inner
        return self.find(ref)

    def put(self, place: FeaturePlace, value: Ref) -> None:
        self.get(place)
        self.arcs(self._owner(place))[place.path[-1]] = value

    def take(self, place: FeaturePlace) -> Ref:
        value, owner = self.get(place), self._owner(place)
        arcs = {name: ref for name, ref in self.arcs(owner).items() if name != place.path[-1]}
        self.bind(owner, self.new(structure_kind(arcs), arcs))
        return value

    def _owner(self, place: FeaturePlace) -> int:
        owner = self.get(FeaturePlace(place.position, place.path[:-1]))
        assert isinstance(owner, int)
        return owner
