"""Compares other grammars with one first grammar."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import cycle, islice
from random import Random

from earley.authoring.comparison.languages import TOO_MUCH, Language, SentenceSets
from earley.authoring.generation.sampling import Sampler
from earley.parser import Parser
from earley.parsing.chart.tables import Tables
from earley.parsing.displayable import Displayable
from fstruct import LimitError, Limits
from fstruct.limits import DEFAULT_LIMITS, Budget
from grammar import Grammar, Rule
from grammar.analysis.cycles import unary_cycles
from grammar.analysis.output_features import without_output_features
from grammar.files.locating import short_name
from grammar.grammar import require_untyped

DEFAULT_LENGTH = 10
_LONGEST = 150  # the operations on sets use Python's stack, with a few calls for each token
_MOST_UNCONFIRMED = 50  # sentences of one length that differ as tokens, but not as people type them
_STEPS_PER_ATTEMPT = 5000  # drawing a sentence takes about as long as so many steps of the parser
_DRAWN_PER_SHOWN = 4  # of so many random differences, the shortest is shown


@dataclass(frozen=True)
class Comparison(Displayable):
    """How another grammar differs from the first. It is true if no difference was found."""

    grammar: str
    missing: list[str] = field(default_factory=list)
    """Sentences of the first grammar that this one rejects, shortest first."""
    extra: list[str] = field(default_factory=list)
    """Sentences of this grammar that the first one rejects."""
    checked_up_to: int = 0
    """All sentences of up to this many tokens were compared."""
    exhaustive: bool = False
    """Whether that is as far as was asked, or needed. If not, longer ones were drawn by chance."""
    error: str | None = None
    """Why the grammar does not load, or never ends."""
    is_over_limit: bool = False
    passed: int | None = None
    failed: int | None = None

    def __bool__(self) -> bool:
        return not (self.missing or self.extra or self.error or self.failed)


def compare(
    grammar: Grammar,
    other: Grammar,
    *,
    max_length: int = DEFAULT_LENGTH,
    limit: int = 3,
    exact: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> Comparison:
    """Find the shortest sentences that only one of two grammars accepts: `limit` for each at most.

    Both parsers confirm each of them. Only acceptance is compared, not trees or meanings.
    """
    require_untyped(grammar, "compare")
    require_untyped(other, "compare")
    if limit < 1 or max_length < 0:
        raise ValueError("limit must be at least 1, and max_length at least 0")
    return Comparer(grammar, exact, limits).compare(other, max_length, limit)


class _Side:
    """One grammar, with what is worked out for it at first need."""

    def __init__(self, grammar: Grammar, numbers: dict[str, int], limits: Limits) -> None:
        self.numbers = numbers
        """The number of each token."""
        self.bare = without_output_features(grammar)
        self.parser = Parser(self.bare, lexicon=False, limits=limits)
        self.language = Language(self.bare, numbers, limits)

    @cached_property
    def rules(self) -> dict[object, Rule]:
        return {(rule.body, rule.graph): rule for rule in self.bare.rules}

    @cached_property
    def tables(self) -> Tables:
        return Tables(self.bare, self.parser.limits)

    def never_ends(self, error: LimitError) -> bool:
        """Return whether `error` comes from endless growth, and not merely from too much work."""
        is_budget = error.limit in ("max_chart_size", "max_search_steps")
        return not is_budget or any(found.grows for found in unary_cycles(self.bare))


class Comparer:
    """Keeps the sentences of the first grammar from one comparison to the next."""

    def __init__(self, grammar: Grammar, exact: bool, limits: Limits) -> None:
        self._first = _Side(grammar, {}, limits)
        self._exact = exact
        self._limits = limits

    def compare(self, grammar: Grammar, max_length: int, limit: int) -> Comparison:
        first, other = self._first, _Side(grammar, dict(self._first.numbers), self._limits)
        name = short_name(grammar.files[0]) if grammar.files else "<string>"
        same_start = first.bare.start_graph == other.bare.start_graph
        if same_start and first.rules.keys() == other.rules.keys():
            return Comparison(name, checked_up_to=max_length, exhaustive=True)
        found: dict[_Side, list[str]] = {first: [], other: []}
        checked, error = self._subtract(other, min(max_length, _LONGEST), limit, found)
        exhaustive = checked == max_length or min(map(len, found.values())) >= limit
        if not exhaustive and not error:
            for side, rival in ((first, other), (other, first)):
                wanted = limit - len(found[side])
                drawn = self._confirmed(self._drawn(side, rival, max_length), side, rival)
                new = islice((s for s in drawn if s not in found[side]), _DRAWN_PER_SHOWN * wanted)
                found[side] += sorted(new, key=lambda sentence: len(sentence.split()))[:wanted]
        missing, extra = found.values()
        return Comparison(name, missing, extra, max(checked, 0), exhaustive, error, bool(error))

    def _subtract(
        self, other: _Side, max_length: int, limit: int, found: dict[_Side, list[str]]
    ) -> tuple[int, str | None]:
        """Add to `found`, length by length. Return the last length done, and any endless growth."""
        first, tokens = self._first, list(other.numbers)
        differences = SentenceSets(Budget.of(self._limits, "max_search_steps", TOO_MUCH))
        for length in range(max_length + 1):
            sets = {}
            for side, who in ((first, "the first grammar"), (other, "it")):
                try:
                    sets[side] = side.language.of_length(length), side.language.sets
                except LimitError as error:
                    message = f"{who} never ends: {error}" if side.never_ends(error) else None
                    return length - 1, message
            for side, rival in ((first, other), (other, first)):
                try:
                    examples = differences.examples(differences.without(*sets[side], *sets[rival]))
                except LimitError:
                    return length - 1, None
                wanted = limit - len(found[side])
                candidates = islice(examples, wanted + _MOST_UNCONFIRMED)
                texts = (" ".join(tokens[number] for number in each) for each in candidates)
                found[side] += islice(self._confirmed(texts, side, rival), wanted)
                if len(found[side]) < limit and next(examples, None) is not None:
                    return length - 1, None
            if min(map(len, found.values())) >= limit:
                return length, None
        return max_length, None

    def _drawn(self, side: _Side, rival: _Side, max_length: int) -> Iterator[str]:
        """Yield random sentences of `side` that use a rule which `rival` does not have."""
        chance = Random(0)
        own: list[Rule | None] = [r for key, r in side.rules.items() if key not in rival.rules]
        chance.shuffle(own)
        if side.bare.start_graph != rival.bare.start_graph:
            own.append(None)  # any sentence may differ
        sampler = Sampler(side.tables, chance)
        seen = set()
        for rule in islice(cycle(own), self._limits.max_search_steps // _STEPS_PER_ATTEMPT):
            with suppress(LimitError):
                words = sampler.attempt(max_length, through=rule)
                if words is not None and words not in seen:
                    seen.add(words)
                    yield " ".join(words)

    def _confirmed(self, sentences: Iterable[str], side: _Side, rival: _Side) -> Iterator[str]:
        """Yield those that the parser of `side` accepts, and that of `rival` rejects."""
        for sentence in sentences:
            with suppress(LimitError):
                is_rejected = not rival.parser.parse(sentence, exact=self._exact)
                if is_rejected and side.parser.parse(sentence, exact=self._exact):
                    yield sentence
