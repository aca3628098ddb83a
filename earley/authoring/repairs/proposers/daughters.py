"""Proposes to add, drop or replace a daughter: in the rule itself, or in a copy of the rule.

The rest of the rule keeps its features. A variant is tried only if a good sentence has phrases for
all its daughters in a row, and proposed only if that sentence then parses.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from earley.authoring.repairs import costs
from earley.authoring.repairs.proposers.new_rules import oddness
from earley.authoring.repairs.proposers.shapes import Phrases, Shapes
from earley.authoring.repairs.trial import Trial
from earley.authoring.repairs.version import Proposal, Version, as_written
from fstruct.changes import Change
from grammar import Case, Rule
from grammar.notation.editing.changes import changed
from grammar.notation.editing.grammar_text import VARIABLE, Spot, WrittenRule
from grammar.rule import Symbol, Word

_STEPS_PER_MATCH = 10  # the work of looking for the daughters of a variant in one sentence
_MOST_UNUSED = 3  # categories that are tried without a good sentence
_LONGEST_GUESSED = 4  # a longer rule has too many variants to guess the right one
_MOST_SPELLINGS = 2  # of a new daughter that are taken from other rules


class _Variant(NamedTuple):
    """The daughters of `written` from `start` to `stop` give way to `new`.

    A number in `new` stands for one of the rule's own daughters.
    """

    written: WrittenRule
    start: int
    stop: int
    new: tuple[Symbol | int, ...]

    @property
    def daughters(self) -> list[Symbol | int]:
        return [*range(self.start), *self.new, *range(self.stop, len(self.written.daughters))]

    @property
    def body(self) -> tuple[Symbol, ...]:
        old = self.written.rule.body
        return tuple(old[each] if isinstance(each, int) else each for each in self.daughters)

    @property
    def brought(self) -> Symbol | None:
        return next((each for each in self.new if not isinstance(each, int)), None)


def proposals(version: Version) -> Iterator[Proposal]:
    if failing := [failure.case for failure in version.failures_of("too few")]:
        for written in _editable(version, as_written(version.usable_rules)):
            for variant in _variants(version, written, failing):
                yield from _for_good_sentences(version, variant)
        return
    for written in _editable(version, version.rules_of_bad_readings):
        if needing := version.cases_that_need(written.rule)[:1]:
            for variant in _variants(version, written, needing):
                yield from _for_starred_sentences(version, variant, needing[0])
            yield from _joined(version, written)
        else:
            yield from _guesses(version, written)


def _editable(version: Version, rules: list[Rule]) -> Iterator[WrittenRule]:
    for rule in rules:
        if rule.body and not rule.is_entry:
            written = version.text.of(rule)
            counts_daughters = any(re.search(r"<\s*\d", line.text) for line in written.equations)
            if not written.is_in_paradigm and not counts_daughters:
                yield written


def _variants(version: Version, written: WrittenRule, cases: Sequence[Case]) -> Iterator[_Variant]:
    """Yield the variants whose daughters stand in a row in one of `cases`."""
    charts = [version.shared(Shapes).phrases_in(case) for case in cases]
    phrases = (each for chart in charts for some in chart.values() for each, _ in some)
    symbols = dict.fromkeys(phrase.symbol for phrase in phrases)
    for variant in _all_variants(written, symbols):
        version.budget.spend(_STEPS_PER_MATCH * len(charts))
        if any(_occurs(variant, chart) for chart in charts):
            yield variant


def _all_variants(written: WrittenRule, symbols: Iterable[Symbol]) -> Iterator[_Variant]:
    rule, size = written.rule, len(written.daughters)
    found = [_Variant(written, at, at + 1, ()) for at in range(size)]
    found += [_Variant(written, at, at + 2, (at + 1, at)) for at in range(size - 1)]
    for symbol in symbols:
        found += [_Variant(written, at, at, (symbol,)) for at in range(size + 1)]
        found += [_Variant(written, at, at + 1, (symbol,)) for at in range(size)]
    for variant in found:
        has_category = any(isinstance(symbol, str) for symbol in variant.body)
        is_new = variant.body not in (rule.body, (rule.name,))
        if has_category and is_new:
            yield variant


def _occurs(variant: _Variant, chart: Phrases) -> bool:
    ends = set(chart)
    for daughter, symbol in zip(variant.daughters, variant.body, strict=True):
        after = {end for at in ends for each, end in chart.get(at, ()) if each.symbol == symbol}
        has_mark = isinstance(daughter, int) and variant.written.daughters[daughter].value.marked
        ends = ends | after if has_mark else after
    return bool(ends)


def _for_good_sentences(version: Version, variant: _Variant) -> Iterator[Proposal]:
    shapes, written, body = version.shared(Shapes), variant.written, variant.body
    failures = version.failures_of("too few")
    name = written.rule.name
    as_copy = costs.NEW_RULE + costs.IF_COPY + shapes.cost_of_body(body)
    as_copy += shapes.cost_of_mother(name, body)
    if min(as_copy, _cost_in_place(version, variant)) >= version.bound:
        return
    found: list[tuple[float, int, Change, Change]] = []
    least = math.inf
    for change in _changes(version, variant):
        copy = version.text.copy_of(written, [change])
        trial = version.trial_after(
            changed(version.grammar.texts, [copy]), version.preview_for_failures
        )
        mended = len(version.mended_in(trial)) if trial else 0
        if not (mended or found):
            return  # the first spelling asks for the least
        odd = _oddness(version, trial, variant) if trial else math.inf
        least = min(least, odd)
        if mended:
            found.append((odd, mended, change, copy))
    for odd, mended, change, copy in found:
        cost = costs.PER_ODDNESS_OF_DAUGHTER * (odd - least) + _cost_of_loss(
            version, variant, change
        )
        cost += costs.PER_SENTENCE_LEFT_BY_VARIANT * (len(failures) - mended)
        reason = f"A rule for {name} is missing: like {written.rule.text}, but {_how(variant)}."
        yield Proposal(as_copy + cost, (copy,), reason, f"A rule for {name} is missing.")
        if len(variant.new) < 2:  # `symbols` swaps daughters in the rule itself
            yield _in_place(version, variant, change, cost + _cost_of_old_rule(version, written))


def _cost_of_old_rule(version: Version, written: WrittenRule) -> float:
    """Return how much speaks for keeping the rule as it is, beside its variant."""
    if version.uses_of_line[written.line]:
        return costs.IF_RULE_MAY_STAY
    if version.is_only_rule(written.rule):
        return costs.IF_RULE_MAY_STAY + costs.IF_MANY_SENTENCES_WITHOUT_RULE
    doubt = costs.PER_SENTENCE_WITHOUT_RULE * len(version.good_cases)
    return costs.IF_RULE_MAY_STAY + max(doubt, costs.IF_MANY_SENTENCES_WITHOUT_RULE)


def _for_starred_sentences(version: Version, variant: _Variant, good: Case) -> Iterator[Proposal]:
    for change in _changes(version, variant):
        texts = changed(version.grammar.texts, [change])
        trial = version.trial_after(texts, version.preview_for_suite)
        if trial is None or not trial.passes(good):
            return
        cost = _cost_of_loss(version, variant, change)
        if len(variant.body) != len(variant.written.daughters):
            cost += costs.IF_DAUGHTER_CHANGES_RULE
        yield _in_place(version, variant, change, cost)


def _guesses(version: Version, written: WrittenRule) -> Iterator[Proposal]:
    """No good sentence shows what the rule should be. Drop a daughter, or bring an unused one."""
    rule, used = written.rule, version.shared(Shapes).used
    unused = [name for name in version.grammar.by_mother if name not in used]
    for variant in _all_variants(written, unused[:_MOST_UNUSED]):
        if len(variant.new) < 2 and len(rule.body) <= _LONGEST_GUESSED:
            for change in _changes(version, variant):
                cost = costs.IF_NO_SENTENCE_HAS_VARIANT + _cost_of_loss(version, variant, change)
                yield _in_place(version, variant, change, cost)


def _cost_in_place(version: Version, variant: _Variant) -> float:
    is_replaced = len(variant.body) == len(variant.written.daughters)
    cost = costs.OTHER_DAUGHTER_NAME if is_replaced else costs.DAUGHTER_MORE_OR_LESS
    return cost + version.shared(Shapes).cost_of_new([variant.brought] if variant.brought else [])


def _in_place(version: Version, variant: _Variant, change: Change, cost: float) -> Proposal:
    rule = variant.written.rule
    cost += _cost_in_place(version, variant)
    reason = f"The rule {rule.text} is right {_how(variant)}."
    return Proposal(cost, (change,), reason, f"Which daughters does {rule.name} have here?")


def _how(variant: _Variant) -> str:
    body = variant.written.rule.body
    old = " ".join(map(str, body[variant.start : variant.stop]))
    if not variant.new:
        return f"without {old}"
    if not variant.brought:
        return f"with {body[variant.start + 1]} before {body[variant.start]}"
    if old:
        return f"with {variant.brought} in place of {old}"
    if variant.start == 0:
        return f"with {variant.brought} before {body[0]}"
    return f"with {variant.brought} after {body[variant.start - 1]}"


def _changes(version: Version, variant: _Variant) -> Iterator[Change]:
    """Yield the change for each spelling of the new daughter. The first has no features."""
    text, (written, start, stop, new) = version.text, variant
    line, spots = written.line, written.daughters
    if not new:  # with the space before it
        first, last = spots[start].value.outer
        yield text.change(line, len(line.text[:first].rstrip(" \t")), last, "")
    elif variant.brought is None:
        both = f"{text.with_marks(spots[start + 1])} {text.with_marks(spots[start])}"
        yield text.change(line, spots[start].value.outer[0], spots[start + 1].value.outer[1], both)
    else:
        old = spots[start] if stop > start else None
        for spelling in dict.fromkeys(_spellings(version, written, variant.brought, old)):
            if old:
                yield text.replace(old, spelling)
            elif start == 0:
                at, _ = spots[0].value.outer
                yield text.change(line, at, at, f"{spelling} ")
            else:
                _, at = spots[start - 1].value.outer
                yield text.change(line, at, at, f" {spelling}")


def _spellings(
    version: Version, written: WrittenRule, symbol: Symbol, old: Spot | None
) -> Iterator[str]:
    """Yield the new daughter bare, with features of this rule, and as other rules have it."""
    if isinstance(symbol, Word):
        yield str(symbol)
        return
    text, known = version.text, version.habits.features(symbol)
    gap = ""
    if old and old.value.gap:
        gap = "/" + text.text_of(old.at(old.value.gap))
    yield symbol + gap
    features: dict[str, str] = {}
    for spot in [old] if old else written.categories:
        for feature in spot.value.features:
            if feature.name in version.habits.meanings:
                is_kept = old is not None
            else:
                is_kept = feature.name in known and (bool(old) or feature.value.kind == "variable")
            if is_kept:
                features[feature.name] = text.text(spot.line, feature.start, feature.stop)
    if features:
        yield f"{symbol}[{', '.join(features.values())}]{gap}"
    users = (rule for rule in as_written(version.usable_rules) if symbol in rule.body)
    spots = (spot for rule in users for spot in text.of(rule).daughters)
    elsewhere = [text.text_of(s) for s in spots if s.value.name == symbol and s.value.brackets]
    constant = Counter(each for each in elsewhere if not re.search(r"[?/]|->", each))
    yield from (each + gap for each, _ in constant.most_common(_MOST_SPELLINGS))


def _oddness(version: Version, trial: Trial, variant: _Variant) -> float:
    """Return how unlike the other rules the copy is, which `trial` has."""
    old = set(as_written(version.usable_rules))
    new = [rule for rule in as_written(trial.grammar.rules) if rule.body == variant.body]
    return min((oddness(version, r, r.graph) for r in new if r not in old), default=0)


def _cost_of_loss(version: Version, variant: _Variant, change: Change) -> float:
    """A variable that loses its partner shows that the old daughter was meant."""
    written = variant.written
    before, after = (
        Counter(VARIABLE.findall(version.text.alternative_after(written, changes)))
        for changes in ([], [change])
    )
    return costs.PER_LOST_LINK * sum(after[name] == 1 < before[name] for name in before)


def _joined(version: Version, lower: WrittenRule) -> Iterator[Proposal]:
    """Propose to delete `lower`, and to write its daughters into the one rule that needs it."""
    text, rule = version.text, lower.rule
    if lower.equations:
        return
    body = text.text(lower.line, rule.source.start, lower.stop).strip()
    shortest, *_ = version.cases_that_need(rule)
    for upper in _editable(version, as_written(version.rules_in_readings([shortest]))):
        for spot in upper.daughters:
            if upper.rule is not rule and spot.value.name == rule.name and not spot.value.marked:
                change = text.replace(spot, body)
                reason = f"{rule.text} is right only within {upper.rule.text}, so they are joined."
                hint = f"Where may {rule.name} have these daughters?"
                least = costs.JOIN_RULES
                if upper.rule.name != rule.name:
                    least += costs.IF_OTHER_MOTHER
                ways = [
                    (least, change),
                    (least + costs.IF_BOTH_STAY, text.copy_of(upper, [change])),
                ]
                for cost, each in ways:
                    yield Proposal(cost, (each, *version.without(rule)), reason, hint)
