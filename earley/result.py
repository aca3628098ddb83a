"""`Result`: what the parser has found out about one sentence."""

import math
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from earley.parsing.displayable import Displayable
from earley.parsing.forest.enumeration import derivations
from earley.parsing.forest.nodes import Forest
from earley.parsing.forest.resolution import resolve
from earley.parsing.forest.total_probability import log_total_probability
from earley.parsing.trees import Tree
from earley.parsing.words.extended_grammar import ExtendedGrammar, is_guessed, note_of, words_in
from earley.parsing.words.tokens import Sentence
from earley.pipeline import Pipeline
from earley.strategies.base import Parse
from fstruct import LimitError
from grammar import Grammar, Rule
from grammar.probabilities import probability_of

if TYPE_CHECKING:
    from earley.diagnosis.data import Diagnosis


class Result(Displayable):
    """The readings of a sentence. It is false if there are none, and iterates over their trees.

    If the strategy has found only the best derivation, the truth and the first tree need no forest.
    All else builds the forest, and so may raise `LimitError`.
    """

    def __init__(self, pipeline: Pipeline, tokenizations: Sequence[Sentence], parse: Parse) -> None:
        """`tokenizations` has the one that was accepted, or else all that were tried."""
        self._pipeline = pipeline
        self._limits = pipeline.engine.limits
        self._tokenizations = tokenizations
        self._sentence = tokenizations[0]
        self._best = parse.best
        self._stored: Forest | bytes | None = parse.forest
        """The forest. It is None until it is built, and bytes if it came from another process."""
        self._count = parse.forest.readings if parse.forest else 0
        self._error = copy(parse.error)  # a copy has no traceback, which would keep the chart alive
        self.is_quick_to_count = parse.is_quick_to_count

    @property
    def grammar(self) -> Grammar:
        """The parser's grammar, with the entries that an outside lexicon has added."""
        return self._pipeline.engine.grammar

    @property
    def error(self) -> LimitError | None:
        """The limit that this sentence hit, or None. Asking for readings raises it."""
        if self._stored is None and self._error is None:
            try:
                forest = self._pipeline.engine.forest(self._sentence.matches)
            except LimitError as error:
                self._error = copy(error)
            else:
                self._count = forest.readings
                self._stored = forest
        return self._error

    @property
    def count(self) -> int | float:
        """The exact number of readings: an int, or `math.inf`."""
        if self.error:
            raise copy(self.error)
        return self._count

    @property
    def forest(self) -> Forest:
        if self.error:
            raise copy(self.error)
        if isinstance(self._stored, bytes):
            from earley.parsing.pickling import unflatten  # slow to import

            self._stored = unflatten(self._stored)
        assert self._stored is not None
        return self._stored

    def __getstate__(self) -> dict[str, Any]:
        from earley.parsing.pickling import flatten  # slow to import

        if isinstance(self._stored, Forest):
            return {**vars(self), "_stored": flatten(self._stored)}
        return vars(self)

    @property
    def sentence(self) -> str:
        """The sentence as it was given."""
        return self._sentence.text

    @property
    def tokens(self) -> list[str]:
        """The tokens that were parsed. Spans and positions are indices into this list."""
        return list(self._sentence.tokens)

    @property
    def unknown_words(self) -> list[str]:
        """The tokens that the grammar does not have, each once."""
        return self._sentence.unknown_words

    @property
    def outside_words(self) -> list[str]:
        """The tokens whose entries came from the outside lexicon, each once."""
        words = {word for word, _ in self._outside_rules()}
        return [token for token in dict.fromkeys(self._sentence.tokens) if token in words]

    @property
    def guesses(self) -> list[tuple[str, str]]:
        """What the outside lexicon has guessed, as in `("Xaver", "is taken as a name")`."""
        guesses: dict[tuple[str, str], None] = {}
        for word, rule in self._outside_rules():
            if is_guessed(rule) and note_of(rule):
                guesses[word, note_of(rule)] = None
        return list(guesses)

    def _outside_rules(self) -> list[tuple[str, Rule]]:
        """Return the added rules that a reading uses, each with its token.

        Without a reading, return those for the tokens that the grammar does not have.
        """
        if not isinstance(self.grammar, ExtendedGrammar) or not self.grammar.added:
            return []
        base, rules = self.grammar.base, list(self.grammar.added)
        if self and any(map(note_of, rules)):
            used = self.rules_used()
            rules = [rule for rule in rules if rule in used]
        found = []
        for token in dict.fromkeys(self._sentence.tokens):
            if token not in base.words and token not in base.phrase_parts:
                found += [(token, rule) for rule in rules if token in words_in(rule)]
            elif self:
                found += [(token, rule) for rule in rules if token == rule.word]
        return found

    @property
    def log_total_probability(self) -> float | None:
        """The logarithm of `total_probability`, which is right even where that is too small."""
        costs = self.grammar.costs
        return log_total_probability(self.forest, costs, self._limits) if costs else None

    @property
    def total_probability(self) -> float | None:
        """The sum of the probabilities of all readings; None if the rules have none."""
        logarithm = self.log_total_probability
        return None if logarithm is None else probability_of(logarithm)

    def __bool__(self) -> bool:
        return self._best is not None or self.count > 0

    def __iter__(self) -> Iterator[Tree]:
        return self.trees()

    def trees(self, *, cycles: bool = True) -> Iterator[Tree]:
        """Yield the trees, building each on demand; with probabilities, the most probable first.

        With an infinite count this never ends, unless `cycles` is false: then no node of a tree
        lies below itself, and the order ignores probabilities.
        """
        if self._best is None:
            yield from self._pipeline.engine.trees(self.forest, self._sentence, cycles)
            return
        # The best derivation has no node below itself, so it may come first without `cycles` too.
        yield resolve(self._best, self.grammar, self._limits)
        # Among equally probable derivations the forest has its own order, so it may come again.
        for derivation in derivations(self.forest, self.grammar, cycles, self._limits):
            if derivation != self._best:
                yield resolve(derivation, self.grammar, self._limits)

    def why(self, *, limit: int = 3) -> "Diagnosis":
        """Return a diagnosis: why the sentence has no reading, or where its readings differ.

        It has at most `limit` explanations, and as many corrections.
        """
        from earley.diagnosis.forks import why_ambiguous  # slow to import

        if self:
            return why_ambiguous(self._sentence, self.count, self)
        return self._pipeline.diagnoser.why_rejected(self._tokenizations, limit)

    def why_in_full(self, *, limit: int = 3) -> "Diagnosis":
        """Like `why`, but search for clashes with the whole budget, and print every detail."""
        if self:
            diagnosis = self.why(limit=limit)
        else:
            diagnosis = self._pipeline.diagnoser.why_rejected_in_full(self._tokenizations, limit)
        return replace(diagnosis, is_in_full=True)

    def why_accepted(self, *, limit: int = 3, good_trees: Iterable[Tree] = ()) -> "Diagnosis":
        """Explain why a sentence that should be rejected has a reading, in at most `limit` ways.

        What also happens in `good_trees` is left out. Without a reading, this is the same as `why`.
        """
        tree = next(iter(self), None)
        if tree is None:
            return self.why(limit=limit)
        diagnoser = self._pipeline.diagnoser
        diagnosis = diagnoser.why_accepted(self._sentence, self.count, tree, good_trees)
        return replace(diagnosis, unchecked_values=diagnosis.unchecked_values[:limit])

    def why_not_accepted(self) -> "Diagnosis":
        """Return the best explanation for a rejected sentence that is right, and no correction."""
        return self._pipeline.diagnoser.why_not_accepted(self._tokenizations)

    def why_not_more(self) -> "Diagnosis":
        """Return the nearest further analysis of an accepted sentence, with its clash."""
        return self._pipeline.diagnoser.why_not_more(self._sentence, self.count)

    def rules_used(self) -> set[Rule]:
        """The rules that some reading applies."""
        rules = self.grammar.rules
        return {rules[index] for node in self.forest.constituents() for index, _ in node.endings}

    def __repr__(self) -> str:
        if self._stored is None and not self.is_quick_to_count:
            return f"<Result for {self.sentence!r}, not counted>"
        if self.error:
            return f"<Result for {self.sentence!r}, past {self.error.limit}>"
        if 10**100 <= self.count < math.inf:
            return f"<Result for {self.sentence!r}, count > 1e100>"
        return f"<Result for {self.sentence!r}, count {self.count}>"
