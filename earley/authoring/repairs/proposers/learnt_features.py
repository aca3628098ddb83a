"""Proposes features that are learnt from the starred sentences, and says what each one is for."""

from collections.abc import Iterable, Iterator
from itertools import product

from earley.authoring.repairs.data import Reason
from earley.authoring.repairs.learning import costs
from earley.authoring.repairs.learning.features import Marks
from earley.authoring.repairs.learning.learner import Learner, Learnt
from earley.authoring.repairs.learning.writing import FeatureWriter, names_for
from earley.authoring.repairs.version import LearntProposal, Version
from fstruct.values.graph import Path
from grammar import Case, Rule
from grammar.analysis.spelling import edits

_MOST_RULES = 200  # with more, the search for a feature has no chance within its budget
_MOST_WORDS = 8  # that are listed


def known_features(version: Version) -> Iterator[LearntProposal]:
    """Propose to pass up and test features that the grammar has."""
    return _proposals(version, may_invent=False)


def new_features(version: Version) -> Iterator[LearntProposal]:
    """Propose new features too."""
    return _proposals(version, may_invent=True)


def _proposals(version: Version, may_invent: bool) -> Iterator[LearntProposal]:
    if not any(case.readings == 0 for case in version.failing):
        return
    if sum(map(len, version.grammar.phrasal_rules.values())) > _MOST_RULES:
        return
    learner = version.shared(Learner)
    for learnt in learner.features(may_invent):
        if all(each.guess != tuple(each.feature.given) for each in learnt):
            yield _proposal(version, learner, learnt)


def _proposal(version: Version, learner: Learner, learnt: list[Learnt]) -> LearntProposal:
    writer = FeatureWriter(version.text, version.grammar, learner.alternatives)
    reasons = []
    paths = names_for(learnt, version.grammar)
    for each, path in zip(learnt, paths, strict=True):
        unknown = writer.add(each, path)
        reasons.append(_Explanation(version, learner, each, path).reason(unknown))
    if new := [path[0] for each, path in zip(learnt, paths, strict=True) if each.feature.is_new]:
        note = f"Give {_listing(new)} and the values a, b, … names that say what they stand for."
        reasons[-1] = reasons[-1]._replace(notes=(*reasons[-1].notes, note))
    rivals = tuple(rival for each in learnt for rival in each.rivals)
    cost = sum(_cost(each) + each.extra_cost for each in learnt)
    return LearntProposal(cost, tuple(writer.changes()), tuple(reasons), rivals)


def _cost(learnt: Learnt) -> float:
    feature = learnt.feature
    if feature.is_new:
        return costs.NEW_FEATURE_IN_ALL + costs.PER_COST_OF_NEW * learnt.cost
    if feature.is_read:
        return costs.THREAD_FURTHER + costs.PER_COST_OF_THREAD * learnt.cost
    return costs.THREAD_UNREAD + costs.PER_COST_OF_THREAD * max(0, learnt.cost)


class _Explanation:
    """Words one learnt feature: as a reason, and as hints that give away more and more."""

    def __init__(self, version: Version, learner: Learner, learnt: Learnt, path: Path) -> None:
        self._version = version
        self._learner = learner
        self._learnt = learnt
        self._name = ".".join(path)
        feature, alternatives = learnt.feature, learner.alternatives.all
        changed = [at for at, marks in enumerate(learnt.guess) if marks != feature.given[at]]
        self._rules = [at for at in changed if not alternatives[at].is_entry]
        self._entries = [at for at in changed if alternatives[at].is_entry]
        self._tests = {at: test for at in self._rules if (test := self._test(at, learnt.guess[at]))}
        self._examples: dict[str, dict[int, list[str]]] = {}
        """For each category that gets values, the words or rules with each value."""
        for at in [*self._entries, *self._rules]:
            rule, mark = alternatives[at].written.rule, learnt.guess[at][0]
            if mark > 0:
                example = f'"{rule.word}"' if rule.word else _rule_name(rule)
                self._examples.setdefault(rule.name, {}).setdefault(mark, []).append(example)
        passing = (at for at in self._rules if _passes_up(learnt.guess[at], feature.given[at]))
        self._passing = _listing(alternatives[at].names[0] for at in passing)

    def _test(self, at: int, marks: Marks) -> str:
        """Say what the rule `at` now asks of its daughters; "" if it only passes a value up."""
        names, given = self._learner.alternatives.all[at].names, self._learnt.feature.given[at]
        for position, mark in enumerate(marks[: len(names)]):
            if position and mark != given[position]:
                partners = [names[p] for p in range(1, len(names)) if marks[p] == mark]
                if mark > 0:
                    return f"a rule for {names[0]} asks its {names[position]} for a value"
                if len(partners) > 1 and len(set(partners)) == 1:
                    return f"the {partners[0]}s agree in a rule for {names[0]}"
                if len(partners) > 1:
                    return f"{' and '.join(partners)} agree in a rule for {names[0]}"
        return ""

    def reason(self, unknown: list[str]) -> Reason:
        feature, name = self._learnt.feature, self._name
        parts = list(dict.fromkeys(self._tests.values()))[:2]
        if self._passing:
            parts.insert(0, f"it is passed up to {self._passing}")
        if self._examples:
            kinds = max(self._examples.values(), key=len).values()
            examples = [some[0] for some in kinds]
            if len(examples) > 1:
                parts.insert(0, f"it tells {examples[0]} from {_listing(examples[1:])}")
            else:
                parts.insert(0, f"it gets a value in {_listing(self._examples)}")
        *others, last = parts or ["the rules use it"]
        what = f"{', '.join(others)}, and {last}" if others else last
        if feature.is_new:
            text = f"A new feature {name} keeps out {self._starred()}: {what}."
        elif feature.is_read:
            text = f"{name} keeps out {self._starred()} if {what}."
        else:
            text = f"No rule reads {name}; it keeps out {self._starred()} if {what}."
        notes = []
        if unknown:
            words = [f'"{word}"' for word in unknown[:_MOST_WORDS]]
            if len(unknown) > _MOST_WORDS:
                words.append(f"{len(unknown) - _MOST_WORDS} more")
            notes.append(f"The suite says nothing about the {name} of {_listing(words)}.")
        first = [*self._tests, *self._rules, *self._entries][0]
        line = self._learner.alternatives.all[first].written.line
        steps = self._contrast(), self._categories(), self._lines()
        return Reason(line.file, line.number, text, steps[1], steps, tuple(notes))

    def _starred(self) -> str:
        return f'"*{self._closest_pair()[1].sentence}"'

    def _closest_pair(self) -> tuple[Case | None, Case]:
        """Return a good and a starred sentence that differ in as few words as possible."""
        tokens = self._version.tokens

        def difference(pair: tuple[Case, Case]) -> tuple[int, int]:
            good, bad = map(tokens, pair)
            letters = {token: chr(number) for number, token in enumerate({*good, *bad})}
            one, other = ("".join(map(letters.__getitem__, each)) for each in (good, bad))
            return edits(one, other), abs(len(good) - len(bad)) + len(bad)

        pairs = product(self._learner.good, self._learnt.mended)
        return min(pairs, key=difference, default=(None, self._learnt.mended[0]))

    def _contrast(self) -> str:
        good, bad = self._closest_pair()
        question = f'What is wrong with "*{bad.sentence}"?'
        if good:
            question = f'"{good.sentence}" is good, but "*{bad.sentence}" is not. What differs?'
        if self._learnt.feature.is_new:
            return f"{question} The grammar has no feature for that yet."
        return f"{question} The grammar has a feature for that, but it is not checked here."

    def _categories(self) -> str:
        is_new = self._learnt.feature.is_new
        sentences = ["Invent a feature." if is_new else f"The feature is {self._name}."]
        for name, by_value in self._examples.items():
            kinds = [_listing(examples[:3]) for examples in by_value.values()]
            if len(kinds) > 1:
                sentences.append(f"In {name}, it tells {kinds[0]} from {'; or '.join(kinds[1:])}.")
            else:
                sentences.append(f"In {name}, it has a value for {kinds[0]}.")
        if self._passing:
            sentences.append(f"Pass it up to {self._passing}.")
        if self._tests:
            sentences.append(f"Then {_listing(self._tests.values())}.")
        return " ".join(sentences)

    def _lines(self) -> str:
        alternatives, guess = self._learner.alternatives.all, self._learnt.guess

        def lines(some: Iterable[int]) -> str:
            numbers = sorted({alternatives[at].written.line.number for at in some})
            return f"{'lines' if len(numbers) > 1 else 'line'} {_listing(map(str, numbers))}"

        changed = [*self._entries, *self._rules]
        steps = []
        if values := [at for at in changed if guess[at][0] > 0]:
            steps.append(f"Give the left side a value in {lines(values)}; split a line if needed.")
        if passing := [at for at in self._rules if guess[at][0] < 0]:
            steps.append(f"Pass it up with a variable on both sides in {lines(passing)}.")
        if agreeing := [at for at in self._tests if max(guess[at][1:]) <= 0]:
            steps.append(f"Give two daughters one variable in {lines(agreeing)}.")
        if asking := [at for at in self._tests if at not in agreeing]:
            steps.append(f"Ask a daughter for a value in {lines(asking)}.")
        return " ".join(steps)


def _passes_up(marks: Marks, given: Marks) -> bool:
    """Return whether the variable of the mother is new, or had no partner before."""
    return marks[0] < 0 and (given[0] >= 0 or given.count(given[0]) == 1 < marks.count(marks[0]))


def _rule_name(rule: Rule) -> str:
    if not rule.body:
        return f"the empty {rule.name}"
    return f"{rule.name} -> {' '.join(map(str, rule.body))}"


def _listing(items: Iterable[str]) -> str:
    *others, last = list(dict.fromkeys(items)) or [""]
    return f"{', '.join(others)} and {last}" if others else last
