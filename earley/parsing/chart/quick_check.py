"""Rules out most failing unifications with one `&`, after Kiefer et al. (1999).

Each pair of a path and an atom has a bit. The mask of a found category has the bits of the values
that it has. The mask of a wanted category has the bits of the values that it excludes. If the two
masks have a bit in common, the categories cannot unify.
"""

from collections.abc import Iterable

from fstruct.values.atoms import FALSE, AtomSet, Scalar, in_order
from fstruct.values.graph import NAME, SLASH, STRUCTURE, Box, Graph, ListOf, Ref
from grammar.rule import Rule

_DEPTH = 3
_ATOMS_PER_PATH = 128
_PATHS = 4096
"""These bound the width of a mask. What lies beyond them is left to the unifier."""
FOUND, WANTED = 0, 1  # the two sides of a check


class _Field:
    """The bits of one path: one for each atom of its feature, and one for all other values.

    A disjunction such as `nom|acc` has no certain value; it only excludes values. So if the grammar
    has disjunctions, a second row of bits checks the opposite direction: what the found category
    excludes against what the wanted one has.
    """

    __slots__ = ("_all", "_back", "_sets", "_slots", "below", "masks", "other", "width")

    def __init__(self, atoms: Iterable[Ref], first_bit: int, both_ways: bool) -> None:
        self._slots = {atom: 1 << bit for bit, atom in enumerate(atoms, first_bit)}
        size = len(self._slots) + 1
        self._all = ((1 << size) - 1) << first_bit
        self._back = size if both_ways else 0
        self.width = size + self._back
        self._sets: dict[object, tuple[int, int]] = {}
        self.below: dict[str, _Field] = {}
        self.masks = {atom: self._masks(bit, self._all ^ bit) for atom, bit in self._slots.items()}
        last = 1 << (first_bit + size - 1)
        self.other = self._masks(last, self._all ^ last)

    def _masks(self, has: int, excludes: int) -> tuple[int, int]:
        """Return the `FOUND` and `WANTED` masks of a value that `has` and `excludes` these bits."""
        if not self._back:
            return has, excludes
        return has | excludes << self._back, excludes | has << self._back

    def of_set(self, atoms: AtomSet) -> tuple[int, int]:
        key = atoms.members, atoms.negated
        if key not in self._sets:
            self._sets[key] = self._masks(0, self._excluded_by(atoms))
        return self._sets[key]

    def _excluded_by(self, atoms: AtomSet) -> int:
        listed = sum(self._slots.get(atom, 0) for atom in atoms.members)
        if atoms.negated:
            return listed
        if all(atom in self._slots for atom in atoms.members):
            return self._all ^ listed
        return sum(self._slots.values()) ^ listed  # it allows some other value


class QuickCheck:
    """Makes the masks for one grammar. What they rule out depends on that grammar alone."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        pairs: dict[tuple[str, Ref], None] = {}
        sets: dict[tuple[str, AtomSet], None] = {}
        for graph in {id(rule.graph): rule.graph for rule in rules if not rule.is_plain}.values():
            nodes = graph.nodes
            choices: dict[Ref, AtomSet] = {
                at: kind for at, (kind, _) in enumerate(nodes) if type(kind) is AtomSet
            }
            for _, arcs in nodes:
                pairs.update(dict.fromkeys(arcs))
                if choices:
                    sets |= {(name, choices[ref]): None for name, ref in arcs if ref in choices}
        self._both_ways = bool(sets)
        pairs.update(((f, atom), None) for f, choice in sets for atom in in_order(choice.members))
        self._atoms: dict[str, list[Ref]] = {}
        for feature, value in pairs:
            atoms = self._atoms.setdefault(feature, [FALSE] if feature == SLASH else [])
            if isinstance(value, str | Scalar) and len(atoms) < _ATOMS_PER_PATH:
                atoms.append(value)
        self.has_gaps = SLASH in self._atoms
        self._top: dict[str, _Field] = {}
        self._next_bit = 0
        self._paths = 0

    def mask(self, graph: Graph, side: int, position: int = 0) -> int:
        """The mask of the category at one root of `graph`, as `FOUND` or as `WANTED`."""
        root = graph.roots[position]
        if type(root) is not int or not self._atoms:
            return 0
        nodes = graph.nodes
        mask = 0
        pending = [(root, self._top, 1)]
        for index, fields, depth in pending:
            kind, arcs = nodes[index]
            if self.has_gaps and kind == STRUCTURE:
                arcs = (*arcs, (SLASH, FALSE))
            for feature, ref in arcs:
                if type(ref) is int and nodes[ref][0] is None:
                    continue
                field = fields.get(feature) or self._add_field(fields, feature, depth)
                if field is None:
                    continue
                if type(ref) is not int:
                    mask |= field.masks.get(ref, field.other)[side]
                elif type(kind := nodes[ref][0]) in (str, ListOf):
                    mask |= field.other[side]
                    if depth < _DEPTH:
                        pending.append((ref, field.below, depth + 1))
                elif type(kind) is Box:
                    mask |= field.masks.get(kind.atom, field.other)[side]
                elif type(kind) is AtomSet:
                    mask |= field.of_set(kind)[side]
        return mask

    def fewest_clashes(self, overlap: int) -> int:
        """Return a lower bound on the clashing paths of two masks, whose `&` is `overlap`."""
        return (overlap.bit_count() + 1) // 2 if self._both_ways else overlap.bit_count()

    def _add_field(self, fields: dict[str, _Field], feature: str, depth: int) -> _Field | None:
        """Give bits to a path that is seen for the first time, and return its field.

        Return None if there are too many paths, and for the category's name, which is compared
        before any mask is.
        """
        if (feature == NAME and depth == 1) or self._paths >= _PATHS:
            return None
        field = _Field(self._atoms.get(feature, ()), self._next_bit, self._both_ways)
        self._next_bit += field.width
        self._paths += 1
        fields[feature] = field
        return field
