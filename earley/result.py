"""`Result`: what the parser has found out about one sentence."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Protocol

from earley.parsing.displayable import Displayable
from earley.parsing.forest.nodes import Forest
from earley.parsing.forest.unpacking import trees_in
from earley.parsing.trees import Tree
from earley.parsing.words.extended_grammar import ExtendedGrammar, is_guessed, note_of, words_in
from earley.parsing.words.tokens import Sentence
from fstruct import LimitError, Limits
from grammar import Grammar, Rule
from grammar.notation.probabilities import probability_of

if TYPE_CHECKING:
    from earley.diagnosis.data import Diagnosis
    from earley.diagnosis.diagnoser import Diagnoser


class ResultOrigin(Protocol):
    """What a result needs from the parser that made it."""

    @property
    def grammar(self) -> Grammar: ...

    @property
    def limits(self) -> Limits: ...

    @property
    def _diagnoser(self) -> "Diagnoser": ...


class Result(Displayable):
    """The readings of a sentence. It is false if there are none, and iterates over their trees."""

    def __init__(
        self,
        parser: ResultOrigin,
        spellings: Sequence[Sentence],
        forest: Forest,
        error: LimitError | None = None,
    ) -> None:
        self._parser = parser
        self._spellings = spellings
        self._sentence = spellings[0]
        self._stored: Forest | bytes = forest
        self._count = forest.readings
        self._error = error

    @property
    def error(self) -> LimitError | None:
        """The limit that this sentence hit in a batch, or None. Asking for readings raises it."""
        return self._error

    @property
    def count(self) -> int | float:
        """The exact number of readings: an int, or `math.inf`."""
        if self._error:
            raise self._error
        return self._count

    @property
    def _forest(self) -> Forest:
        """The forest. If it came from another process, it is unpickled on first use."""
        if self._error:
            raise self._error
        if isinstance(self._stored, bytes):
            from earley.parsing.forest.pickling import unflatten

            self._stored = unflatten(self._stored)
        return self._stored

    @property
    def _is_quick_to_count(self) -> bool:
        """Whether `count` takes no time worth saving. See `earley.parsing.viterbi.result`."""
        return True

    def __getstate__(self) -> dict[str, Any]:
        from earley.parsing.forest.pickling import flatten  # pickle is slow to import

        stored = self._stored
        return {**vars(self), "_stored": stored if isinstance(stored, bytes) else flatten(stored)}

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
        tokens = self._sentence.tokens
        return list(dict.fromkeys(tokens[position] for position in self._sentence.unknown))

    @property
    def outside_words(self) -> list[str]:
        """The tokens whose entries came from the outside lexicon, each once."""
        words = {word for word, _ in self._outside_rules()}
        return [token for token in dict.fromkeys(self._sentence.tokens) if token in words]

    @property
    def guesses(self) -> list[tuple[str, str]]:
        """What the outside lexicon has guessed, as in `("Xaver", "is taken as a name")`."""
        found = ((word, note_of(rule)) for word, rule in self._outside_rules() if is_guessed(rule))
        return [(word, note) for word, note in dict.fromkeys(found) if note]

    def _outside_rules(self) -> list[tuple[str, Rule]]:
        """Return the added rules that a reading uses, each with its token.

        Without a reading, return those for the tokens that the grammar does not have.
        """
        grammar = self._parser.grammar
        if not isinstance(grammar, ExtendedGrammar) or not grammar.added:
            return []
        own, rules = grammar.base, list(grammar.added)
        if self and any(map(note_of, rules)):
            used = self.rules_used()
            rules = [rule for rule in rules if rule in used]
        return [
            (token, rule)
            for token in dict.fromkeys(self._sentence.tokens)
            for rule in rules
            if (self and token == rule.word)
            or (
                token in words_in(rule) and token not in own.words and token not in own.phrase_parts
            )
        ]

    @property
    def log_total_probability(self) -> float | None:
        """The logarithm of `total_probability`, which is right even where that is too small."""
        from earley.parsing.forest.total_probability import log_total_probability  # seldom needed

        costs = self._parser.grammar.costs
        return log_total_probability(self._forest, costs) if costs else None

    @property
    def total_probability(self) -> float | None:
        """The sum of the probabilities of all readings; None if the rules have none."""
        logarithm = self.log_total_probability
        return None if logarithm is None else probability_of(logarithm)

    def __bool__(self) -> bool:
        return self.count > 0

    def __iter__(self) -> Iterator[Tree]:
        return self.trees()

    def trees(self, *, cycles: bool = True) -> Iterator[Tree]:
        """Yield the trees, building each on demand; with probabilities, the most probable first.

        With an infinite count this never ends, unless `cycles` is false: then no node of a tree
        lies below itself, and the order ignores probabilities.
        """
        grammar, limits = self._parser.grammar, self._parser.limits
        if grammar.is_typed:
            from earley.parsing.typed.trees import (
                typed_trees,  # imported here to keep start-up short
            )

            yield from typed_trees(self._forest, grammar, self._sentence.tokens, cycles, limits)
        else:
            yield from trees_in(self._forest, grammar, cycles, limits)

    def why(self, *, limit: int = 3) -> "Diagnosis":
        """Return a diagnosis: why the sentence has no reading, or where its readings differ.

        It has at most `limit` explanations, and as many corrections.
        """
        diagnoser = self._parser._diagnoser
        if self:
            return diagnoser.accepted(self._sentence, self.count, self)
        return diagnoser.rejected(self._spellings, limit, self._parser.limits.max_search_steps)

    def why_in_full(self, *, limit: int = 3) -> "Diagnosis":
        """Like `why`, but search for clashes with the whole budget, and print every detail."""
        if self:
            return replace(self.why(limit=limit), is_in_full=True)
        steps = self._parser.limits.max_search_steps
        diagnosis = self._parser._diagnoser.rejected(self._spellings, limit, steps, in_full=True)
        return replace(diagnosis, is_in_full=True)

    def why_accepted(self, *, limit: int = 3, good_trees: Iterable[Tree] = ()) -> "Diagnosis":
        """Explain why a sentence that should be rejected has a reading, in at most `limit` ways.

        What also happens in `good_trees` is left out. Without a reading, this is the same as `why`.
        """
        tree = next(iter(self), None)
        if tree is None:
            return self.why(limit=limit)
        diagnosis = self._parser._diagnoser.unwanted(self._sentence, self.count, tree, good_trees)
        return replace(diagnosis, unchecked_values=diagnosis.unchecked_values[:limit])

    def why_not_accepted(self) -> "Diagnosis":
        """Return the best explanation for a rejected sentence that is right, and no correction."""
        steps = self._parser.limits.max_search_steps
        return self._parser._diagnoser.rejected(self._spellings, 1, steps, is_right=True)

    def why_not_more(self) -> "Diagnosis":
        """Return the nearest further analysis of an accepted sentence, with its clash."""
        steps = self._parser.limits.max_search_steps
        return self._parser._diagnoser.too_few_readings(self._sentence, self.count, steps)

    def rules_used(self) -> set[Rule]:
        """The rules that some reading applies."""
        rules = self._parser.grammar.rules
        return {rules[index] for node in self._forest.constituents() for index, _ in node.endings}

    def __repr__(self) -> str:
        if self._error:
            return f"<Result for {self.sentence!r}, past {self._error.limit}>"
        is_printable = self.count == math.inf or self.count < 10**100  # Python limits the digits
        return f"<Result for {self.sentence!r}, count {self.count if is_printable else '> 1e100'}>"
