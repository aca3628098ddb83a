"""Proposes a rule that is missing: one that joins phrases which the failing sentences have.

First it looks for a mother and daughters with which those sentences parse, without any features.
Then it adds features one at a time, as long as the rule becomes more like its sisters, the good
sentences still fit it, or it keeps out more of the starred ones.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple, TypeAlias

from earley.authoring.repairs.analyses import Surroundings
from earley.authoring.repairs.proposers.feature_options import FeatureOptions
from earley.authoring.repairs.trial import Trial
from earley.authoring.repairs.version import FailingCase, Proposal, Version, readings_of
from earley.diagnosis.dead_ends import all_constituents
from earley.parsing.words.tokens import any_spelling
from fstruct.values.graph import NAME, SLASH, Graph
from grammar import Case, Rule
from grammar.analysis.derivable import undefined_names
from grammar.analysis.feature_uses import FeaturePlace, category_names, feature_uses, shared_places
from grammar.analysis.habits import value_owner
from grammar.notation.editing.feature_edit import FeatureEdit
from grammar.notation.editing.spelling_of_values import new_variable
from grammar.rule import Symbol, Word, gap_of

NEW_RULE = 9.0
_PER_WORD, _NEW_AGREEMENT, _SAME_BACKBONE = 3.0, 2.5, 1.5
_PER_DAUGHTER, _EMPTY, _UNARY, _PER_SENTENCE_LEFT = 0.9, 3.0, 1.5, 5.0
_LEXICAL_MOTHER, _UNDEFINED_MOTHER, _UNUSED_DAUGHTER, _LIKE_A_SISTER, _REDUCIBLE = (
    3.0,
    -3.0,
    -2.5,
    -1.0,
    1.5,
)
_PER_BAD_READING, _PER_FEATURE = 4.0, 0.2
_LONGEST_BODY, _MOST_BODIES, _MOST_TRIED, _MOST_RULES, _MOST_FEATURES = 4, 4000, 150, 12, 10
_GAP_NAME = (SLASH, NAME)


class _Daughter(NamedTuple):
    symbol: Symbol
    gap: str | None


_Body: TypeAlias = tuple[_Daughter, ...]


def proposals(version: Version) -> Iterator[Proposal]:
    return _RuleFinder(version).proposals()


class _RuleFinder:
    def __init__(self, version: Version) -> None:
        self._version, self._grammar = version, version.grammar
        self._failures = version.failures_of("too few")
        self._phrasal = [rule for rule in self._grammar.rules if not rule.is_entry]
        self._undefined = [*undefined_names(self._grammar)]
        self._undefined += {self._grammar.start_name} - self._grammar.by_mother.keys()
        self._used = {symbol for rule in self._phrasal for symbol in rule.body}
        self._bodies = {rule.body for rule in self._phrasal if rule.body}
        self._sisters = {(rule.name, symbol) for rule in self._phrasal for symbol in rule.body}
        self._built = {rule.name for rule in self._phrasal}

    def proposals(self) -> Iterator[Proposal]:
        times = Counter(body for failure in self._failures for body in self._bodies_in(failure))
        most = max(times.values(), default=0)
        ranked = sorted(
            times, key=lambda b: self._cost_of_body(b) + _PER_SENTENCE_LEFT * (most - times[b])
        )
        found = [each for body in ranked[:_MOST_TRIED] for each in self._with_mothers(body)]
        for cost, rule, cases in sorted(found, key=lambda each: each[0])[:_MOST_RULES]:
            yield self._proposal(cost, rule, cases)

    def _bodies_in(self, failure: FailingCase) -> list[_Body]:
        """Return the short series of neighbouring phrases. An unknown word may be among them."""
        words, sentence = any_spelling(failure.spellings), failure.spellings[0]
        beginning: dict[int, dict[tuple[_Daughter, int], None]] = {}
        for at in sentence.unknown:
            words[at] = [(Word(sentence.tokens[at]), at + 1)]
        for at, matches in enumerate(words):
            for word, end in matches:
                if at in sentence.unknown or word in self._used:
                    beginning.setdefault(at, {})[_Daughter(word, None), end] = None
        for node in all_constituents(self._version.trial.parser._engine, words):
            daughter = _Daughter(node.category.symbol, gap_of(node.category.graph))
            beginning.setdefault(node.start, {})[daughter, node.end] = None
        series: list[tuple[_Body, int]] = [((), at) for at in beginning]
        seen = set(series)
        for body, at in series:
            for daughter, end in beginning.get(at, ()) if len(body) < _LONGEST_BODY else ():
                if (longer := ((*body, daughter), end)) not in seen and len(seen) < _MOST_BODIES:
                    seen.add(longer)
                    series.append(longer)
        bodies = (body for body, _ in series if sum(d.gap is not None for d in body) < 2)
        return [
            b for b in dict.fromkeys(bodies) if not b or not all(type(d.symbol) is Word for d in b)
        ]

    def _cost_of_body(self, body: _Body) -> float:
        symbols = tuple(daughter.symbol for daughter in body)
        unused = (
            {s for s in symbols if isinstance(s, str)} - self._used - {self._grammar.start_name}
        )
        parts = [symbols[i:j] for i in range(len(body)) for j in range(i + 1, len(body) + 1)]
        cost = _PER_DAUGHTER * len(body) + _UNUSED_DAUGHTER * len(unused)
        cost += _REDUCIBLE * any(part in self._bodies and part != symbols for part in parts)
        cost += _PER_WORD * sum(isinstance(s, Word) and s not in self._used for s in symbols)
        return cost + {0: _EMPTY, 1: _UNARY}.get(len(body), 0)

    def _cost_of_mother(self, name: str, body: _Body) -> float:
        if name in self._undefined:
            return _UNDEFINED_MOTHER
        names = [daughter.symbol for daughter in body if isinstance(daughter.symbol, str)]
        is_like = any(
            (name, d) in self._sisters or name.removesuffix("P") in d for d in names if d != name
        )
        symbols = tuple(daughter.symbol for daughter in body)
        has_twin = any((rule.name, rule.body) == (name, symbols) for rule in self._phrasal)
        return (
            _LEXICAL_MOTHER * (name not in self._built)
            + _LIKE_A_SISTER * is_like
            + _SAME_BACKBONE * has_twin
        )

    @cached_property
    def _mothers(self) -> list[str]:
        names = [*self._grammar.by_mother, *self._undefined]
        names = [name for name in names if name not in self._grammar.list_names]
        return [name for name in names if name in self._used or name == self._grammar.start_name]

    def _with_mothers(self, body: _Body) -> Iterator[tuple[float, Rule, list[Case]]]:
        """Yield each rule over `body` with the failing sentences that it lets parse."""
        rules = [rule for name in self._mothers for rule in self._bare_rules(name, body)]
        trial = self._version.trial_with(rules)  # all at once, since most bodies are of no use
        results = (trial.parse(failure.case) for failure in self._failures)
        used = {id(rule) for result in results if result for rule in result.rules_used()}
        for rule in (rule for rule in rules if id(rule) in used):
            trial = self._version.trial_with([rule])
            if cases := [f.case for f in self._failures if _gains_readings(trial, f)]:
                cost = NEW_RULE + self._cost_of_body(body) + self._cost_of_mother(rule.name, body)
                yield cost + _PER_SENTENCE_LEFT * (len(self._failures) - len(cases)), rule, cases

    def _bare_rules(self, name: str, body: _Body) -> Iterator[Rule]:
        """A daughter's gap is filled in the rule, or passed on. An empty rule may be a gap."""
        bare = Rule(name, tuple(daughter.symbol for daughter in body))
        gaps = [
            (FeaturePlace(bare.root_position(at), _GAP_NAME), d.gap)
            for at, d in enumerate(body)
            if d.gap
        ]
        mother, habits = FeaturePlace(0, _GAP_NAME), self._version.habits
        edits: list[FeatureEdit] = []
        for place, gap in gaps:
            edits += [
                FeatureEdit("set", (place,), Graph((gap,), ())),
                FeatureEdit("share", (mother, place)),
            ]
        if not gaps and bare.body != (name,):
            yield bare
        if not body:
            edits += [
                FeatureEdit("set", (mother,), Graph((gap,), ())) for gap in habits.values(SLASH)
            ]
        yield from (Rule(name, bare.body, edit.applied_to(bare.graph)) for edit in edits)

    def _proposal(self, cost: float, bare: Rule, cases: list[Case]) -> Proposal:
        version = self._version
        trial = version.trial_with([bare], whole_suite=True)

        def surroundings(case: Case) -> list[Surroundings]:
            readings = readings_of(trial.parse(case), trial, version.setting)
            return list({around: None for each in readings if (around := each.around(bare))})

        starred = [case for case in version.cases if case.readings == 0]
        bad = [around for case in starred for around in surroundings(case)]
        graph, left = self._with_features(bare, list(map(surroundings, cases)), bad)
        rule = Rule(bare.name, bare.body, graph, variables=self._variable_names(graph))
        kin = (
            [r for r in self._phrasal if r.name == rule.name]
            or self._phrasal
            or self._grammar.rules
        )
        text = f"A rule for {rule.name} is missing: {rule}."
        if meanings := sorted(version.habits.meanings):
            text = f"{text[:-1]}, to which you can add its {' and '.join(meanings)}."
        reason = (text, f"A rule for {rule.name} is missing.")
        return Proposal(
            cost + _PER_BAD_READING * bool(left),
            (version.text.rule_after(kin[-1], str(rule)),),
            *reason,
        )

    def _with_features(
        self, rule: Rule, good: list[list[Surroundings]], bad: list[Surroundings]
    ) -> tuple[Graph, int]:
        """Return the best graph for `rule`, and the number of `bad` surroundings that it fits."""
        habits, graph = self._version.habits, rule.graph
        for _ in range(_MOST_FEATURES):
            bad = [around for around in bad if around.fit(graph)]
            best, least = graph, self._oddness(rule, graph) + _PER_BAD_READING * len(bad)
            for _, edit in FeatureOptions(rule, graph, habits).additions():
                self._version.budget.spend(100 * (2 + len(bad)))
                option = edit.applied_to(graph)
                if option and all(any(around.fit(option) for around in some) for some in good):
                    cost = self._oddness(rule, option) + _PER_FEATURE + 0.8 * (edit.action == "set")
                    cost += _PER_BAD_READING * sum(around.fit(option) for around in bad)
                    best, least = (option, cost) if cost < least else (best, least)
            if best is graph:
                break
            graph = best
        return graph, sum(around.fit(graph) for around in bad)

    def _oddness(self, rule: Rule, graph: Graph) -> float:
        """Two daughters agree only where the suite asks for it, or where they do elsewhere."""
        habits, names = self._version.habits, category_names(rule)
        new = sum(
            one.position > 0
            and not habits.times(
                "link", names[one.position], one.path, names[other.position], other.path
            )
            for one, other in shared_places(list(feature_uses(graph)))
        )
        return habits.oddness(rule, graph) + _NEW_AGREEMENT * new

    def _variable_names(self, graph: Graph) -> dict[int, str]:
        names: dict[int, str] = {}
        for place, kind, ref in feature_uses(graph):
            if kind == "shared" and isinstance(ref, int) and ref not in names:
                feature = "x" if value_owner(place.path) == SLASH else place.path[-1]
                names[ref] = new_variable(self._version.text, feature, " ".join(names.values()))
        return names


def _gains_readings(trial: Trial, failure: FailingCase) -> bool:
    result = trial.parse(failure.case)
    return result is not None and failure.result.count < result.count < float("inf")
