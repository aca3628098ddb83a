"""Rules that can never apply, because a daughter fits no mother, or the mother fits no daughter."""

from collections import Counter
from collections.abc import Iterable, Iterator, Set
from functools import cache
from itertools import chain
from typing import TypeAlias

from fstruct.errors import LimitError
from fstruct.limits import Budget
from fstruct.unification.quasi_destructive import may_unify
from fstruct.values.atoms import AtomSet, SimpleAtom, in_order, write_atom
from fstruct.values.formulas import Formula
from fstruct.values.graph import NAME, Graph, Path, Ref, path_text
from fstruct.values.walks import subgraph
from grammar.analysis.feature_uses import category_names
from grammar.analysis.spelling import did_you_mean_exactly, near_spellings
from grammar.checks.findings import Finding, RuleText, finding, first_mention
from grammar.grammar import Grammar
from grammar.rule import Rule, category_text

_DEPTH = 3  # atoms are followed down to this depth of a category
_MOST_LISTED = 8  # a hint lists so many of the atoms that a category has
_MOST_COMPARED = 200_000  # so many known atoms are compared with wrong ones, to find what was meant
_UNIFICATIONS_PER_RULE = 5
_COPIED_ATOMS_PER_RULE = 200
_LEAST_RULES = 20_000  # a smaller grammar gets the budgets of one with so many rules

_Atoms: TypeAlias = dict[Path, Set[Ref]]
"""The possible atoms at each path of a category. A path that is not listed can have any value."""
_Possible: TypeAlias = dict[str, dict[Path, set[Ref]]]  # the same, for each name


def findings(grammar: Grammar) -> Iterator[Finding]:
    if all(rule.is_plain for rule in grammar.rules):
        return
    is_complete = True
    try:
        possible = _possible_atoms(grammar)
    except LimitError:
        possible = {}
        is_complete = False
    for search in (_never_applying(grammar, possible), _never_wanted(grammar)):
        try:
            yield from search
        except LimitError:
            is_complete = False
    if not is_complete:
        message = "the search for rules that never apply was cut short, so it may have missed some"
        hint = "check the grammar with a smaller part of its lexicon"
        yield finding("warning", "incomplete", grammar.rules[0].source, message, hint)


def _budget(grammar: Grammar, steps_per_rule: int) -> Budget:
    steps = steps_per_rule * max(len(grammar.rules), _LEAST_RULES)
    return Budget(steps, lambda: LimitError("max_search_steps", "this check takes too long"))


class _Categories:
    """The mothers, or the daughters, of one name, with an index of their atoms."""

    def __init__(self, graphs: Iterable[Graph], budget: Budget) -> None:
        self._budget = budget
        self.fit = cache(self._fit)
        self._with_atom: dict[tuple[Path, Ref], list[Graph]] = {}
        self._having_atoms: Counter[Path] = Counter()
        atoms_of = {graph: _written_atoms(graph) for graph in dict.fromkeys(graphs)}
        self._all = sorted(atoms_of, key=lambda graph: len(atoms_of[graph]))  # few atoms fit most
        for graph, paths in atoms_of.items():
            for path, atoms in paths.items():
                self._having_atoms[path] += 1
                for atom in atoms:
                    self._with_atom.setdefault((path, atom), []).append(graph)

    def _fit(self, category: Graph) -> bool:
        """Return whether one of them unifies with `category`."""
        for candidate in self._candidates(category):
            self._budget.spend()
            if may_unify(category, candidate):
                return True
        return False

    def _candidates(self, category: Graph) -> Iterable[Graph]:
        """Return first those that have the rarest atom of `category`, then others that may fit."""
        sharing = {
            path: [self._with_atom.get((path, atom), []) for atom in atoms]
            for path, atoms in _written_atoms(category).items()
        }
        paths = sorted(sharing, key=lambda path: sum(map(len, sharing[path])))
        for path in paths:
            if self._having_atoms[path] == len(self._all):  # so all others clash at this path
                return chain(*sharing[path])
        return chain(*sharing[paths[0]], self._all) if paths else self._all


def _daughters(rule: Rule) -> Iterator[tuple[str, Graph]]:
    """Yield the name and the graph of each daughter that is a category."""
    for name, root in zip(category_names(rule)[1:], rule.graph.roots[1:], strict=True):
        yield name, subgraph(rule.graph, root)


def _never_applying(grammar: Grammar, possible: _Possible) -> Iterator[Finding]:
    """Report the rules with a daughter that unifies with the mother of no rule."""
    budget = _budget(grammar, _UNIFICATIONS_PER_RULE)
    missing_atoms = _MissingAtoms(grammar, possible)

    @cache
    def mothers(name: str) -> _Categories:
        return _Categories((grammar.rules[at].graph for at in grammar.by_mother[name]), budget)

    for rule in grammar.rules:
        for name, daughter in _daughters(rule):
            if name not in grammar.by_mother:
                continue
            if found := missing_atoms.finding(rule, name, daughter):
                yield found
                break
            if not mothers(name).fit(daughter):
                message = f"this rule can never apply: no rule builds {category_text(daughter)}"
                hint = f"compare it with the left sides of the rules for {name}"
                place = RuleText(grammar, rule.source).daughter(name)
                yield finding("error", "never-applies", rule.source, message, hint, place)
                break


def _never_wanted(grammar: Grammar) -> Iterator[Finding]:
    """Report the rules whose mother unifies with no daughter of any rule.

    The start name, and names that occur in no right side, are left to other checks.
    """
    graphs: dict[str, list[Graph]] = {}
    for rule in grammar.rules:
        for name, daughter in _daughters(rule):
            graphs.setdefault(name, []).append(daughter)
    graphs.pop(grammar.start_name, None)
    budget = _budget(grammar, _UNIFICATIONS_PER_RULE)
    daughters = {name: _Categories(graphs[name], budget) for name in graphs}
    for rule in grammar.rules:
        name = rule.name
        if name in daughters and not rule.builds_list and not daughters[name].fit(rule.graph):
            message = f"no rule takes {rule.spelling()[0]} as a daughter, so it is never used"
            hint = f"compare it with the right sides that have {name}"
            place = first_mention(rule.source, name)
            yield finding("warning", "never-used", rule.source, message, hint, place)


class _MissingAtoms:
    """Finds a daughter that asks for an atom which its category can never have."""

    def __init__(self, grammar: Grammar, possible: _Possible) -> None:
        self._grammar = grammar
        self._possible = possible
        self._spellings = cache(lambda name, path: _spelt(self._possible[name][path]))
        self._compared = 0

    def finding(self, rule: Rule, name: str, daughter: Graph) -> Finding | None:
        for path, wanted in _written_atoms(daughter).items():
            possible = self._possible.get(name, {}).get(path)
            if possible and possible.isdisjoint(wanted):
                return self._finding(rule, name, path, _spelt(wanted))
        return None

    def _finding(self, rule: Rule, name: str, path: Path, wanted: list[str]) -> Finding:
        known = self._spellings(name, path)
        near = near_spellings(wanted[0], known) if self._compared < _MOST_COMPARED else []
        self._compared += len(known)
        place = RuleText(self._grammar, rule.source).daughter_value(name, path, wanted[0])
        fix = None
        if near:
            hint = did_you_mean_exactly(wanted[0], near[0])
            fix = place.replaced(near[0])
        else:
            more = ", …" if len(known) > _MOST_LISTED else ""
            hint = f"{name} has only {', '.join(known[:_MOST_LISTED])}{more}"
        message = f"this rule can never apply: no {name} has {path_text(path)}={'|'.join(wanted)}"
        return finding("error", "never-applies", rule.source, message, hint, place, fix)


def _spelt(atoms: Set[Ref]) -> list[str]:
    return [write_atom(atom) for atom in in_order(atoms)]  # type: ignore[arg-type]


def _possible_atoms(grammar: Grammar) -> _Possible:
    """Return, for each name, the atoms that its rules can put at each path. Raises `LimitError`.

    This includes atoms that variables pass up from daughters, through any number of rules.
    """
    budget = _budget(grammar, _COPIED_ATOMS_PER_RULE)
    pending = {rule.graph: rule for rule in grammar.rules}
    users: dict[str, dict[Graph, Rule]] = {}
    for graph, rule in pending.items():
        for name in category_names(rule)[1:]:
            users.setdefault(name, {})[graph] = rule
    possible: _Possible = {}
    while pending:
        changed = set()
        for rule in pending.values():
            if all(name in possible for name in category_names(rule)[1:]):
                given = _given_atoms(rule, possible)
                budget.spend(1 + sum(map(len, given.values())))
                if rule.name not in possible:
                    possible[rule.name] = {path: set(atoms) for path, atoms in given.items()}
                    changed.add(rule.name)
                elif _widen(possible[rule.name], given):
                    changed.add(rule.name)
        pending = {}
        for name in sorted(changed):
            pending |= users.get(name, {})
    return possible


def _widen(possible: dict[Path, set[Ref]], given: _Atoms) -> bool:
    """Make all that is `given` possible too. Return whether anything was new."""
    has_changed = False
    for path, atoms in list(possible.items()):
        if path not in given:
            del possible[path]
            has_changed = True
        elif not atoms.issuperset(given[path]):
            atoms.update(given[path])
            has_changed = True
    return has_changed


def _given_atoms(rule: Rule, possible: _Possible) -> _Atoms:
    """Return the atoms that the mother can get at each path, from the rule and its daughters."""
    given = _written_atoms(rule.graph)
    mother_paths = {ref: path for path, ref in _paths(rule.graph, 0) if isinstance(ref, int)}
    for position, name in enumerate(category_names(rule)[1:], 1):
        for path, ref in _paths(rule.graph, position):
            if not isinstance(ref, int) or ref not in mother_paths:
                continue
            for below, atoms in possible[name].items():
                above = mother_paths[ref] + below[len(path) :]
                if below[: len(path)] == path and len(above) <= _DEPTH:
                    given[above] = given[above] & atoms if above in given else atoms
    return given


def _written_atoms(graph: Graph) -> _Atoms:
    """Return the atoms that are written in the first category of `graph`."""
    found: _Atoms = {}
    for path, ref in _paths(graph, 0):
        if isinstance(ref, int):
            kind = graph.nodes[ref][0]
            if isinstance(kind, AtomSet) and not kind.negated:
                found[path] = kind.members
        elif isinstance(ref, SimpleAtom):
            found[path] = {ref}
    return found


def _paths(graph: Graph, position: int) -> Iterator[tuple[Path, Ref]]:
    """Yield each path of a category, with its value. Short paths come first."""
    pending: list[tuple[Path, Ref]] = [((), graph.roots[position])]
    for path, ref in pending:
        if path and path != (NAME,):
            yield path, ref
        if isinstance(ref, int) and len(path) < _DEPTH:
            kind, arcs = graph.nodes[ref]
            if not isinstance(kind, Formula):
                pending += [((*path, feature), value) for feature, value in arcs]
