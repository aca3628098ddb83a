"""What speaks for a rule by its symbols alone: the phrases of a sentence, and the other rules."""

from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple, TypeAlias

from earley.authoring.repairs import costs
from earley.authoring.repairs.version import Version
from earley.diagnosis.feature_diagnoser import all_constituents
from earley.parsing.words.tokens import any_spelling, tokenizations
from grammar import Case
from grammar.analysis.derivable import undefined_names
from grammar.rule import Symbol, Word, gap_of


class PossibleDaughter(NamedTuple):
    symbol: Symbol
    gap: str | None


Phrases: TypeAlias = dict[int, dict[tuple[PossibleDaughter, int], None]]
"""For each position of a sentence, the possible daughters that begin there, with their ends."""


class Shapes:
    """The rules of one version without their features."""

    def __init__(self, version: Version) -> None:
        grammar = version.grammar
        self._version = version
        self._undefined = list(undefined_names(grammar))
        if grammar.start_name not in grammar.by_mother:
            self._undefined.append(grammar.start_name)
        self._backbones = {(rule.name, rule.body) for rule in grammar.rules if not rule.is_entry}
        self._bodies = {body for _, body in self._backbones}
        self._with_unary_rule = {name for name, body in self._backbones if len(body) == 1}
        self._daughters_of: dict[str, set[Symbol]] = {}
        for name, body in self._backbones:
            self._daughters_of.setdefault(name, set()).update(body)
        self.used = set[Symbol]().union([grammar.start_name], *self._bodies)
        """The start category, and the daughters of all rules that are not entries."""
        names = [*grammar.by_mother, *self._undefined]
        self.mothers = [n for n in names if n in self.used and n not in grammar.list_names]
        self.least_cost_of_mother = costs.IF_DAUGHTER_SUITS_MOTHER + costs.IF_MOTHER_HAS_UNARY
        if self._undefined:
            self.least_cost_of_mother = costs.IF_MOTHER_IS_UNDEFINED
        self._phrases: dict[Case, Phrases] = {}

    def phrases_in(self, case: Case) -> Phrases:
        """Return all phrases of the sentence, with its unknown words and those that rules have."""
        if case not in self._phrases:
            version = self._version
            spellings = tokenizations(case.sentence, version.grammar, version.trial.exact)
            words, sentence = any_spelling(spellings), spellings[0]
            phrases: Phrases = {}
            for at in sentence.unknown:
                words[at] = [(Word(sentence.tokens[at]), at + 1)]
            for at, matches in enumerate(words):
                for word, end in matches:
                    if at in sentence.unknown or word in self.used:
                        phrases.setdefault(at, {})[PossibleDaughter(word, None), end] = None
            for node in all_constituents(version.trial.engine, words):
                daughter = PossibleDaughter(node.category.symbol, gap_of(node.category.graph))
                phrases.setdefault(node.start, {})[daughter, node.end] = None
            self._phrases[case] = phrases
        return self._phrases[case]

    def cost_of_new(self, symbols: Iterable[Symbol]) -> float:
        """Return the cost of bringing these daughters into a rule."""
        unused = {symbol for symbol in symbols if symbol not in self.used}
        words = sum(isinstance(symbol, Word) for symbol in unused)
        return costs.PER_NEW_WORD * words + costs.PER_UNUSED_DAUGHTER * (len(unused) - words)

    def cost_of_body(self, body: tuple[Symbol, ...]) -> float:
        cost = costs.PER_DAUGHTER * len(body) + self.cost_of_new(body)
        parts = {body[start:stop] for start, stop in combinations(range(len(body) + 1), 2)}
        if (parts - {body}) & self._bodies:
            cost += costs.IF_REDUCIBLE
        return cost + {0: costs.IF_EMPTY, 1: costs.IF_UNARY}.get(len(body), 0)

    def cost_of_mother(self, name: str, body: tuple[Symbol, ...]) -> float:
        if name in self._undefined:
            return costs.IF_MOTHER_IS_UNDEFINED
        cost = 0.0 if name in self._daughters_of else costs.IF_MOTHER_IS_LEXICAL
        usual, head = self._daughters_of.get(name, ()), name.removesuffix("P")
        daughters = [symbol for symbol in body if isinstance(symbol, str) and symbol != name]
        if any(daughter in usual or head in daughter for daughter in daughters):
            cost += costs.IF_DAUGHTER_SUITS_MOTHER
        if len(body) == 1 and name in self._with_unary_rule:
            cost += costs.IF_MOTHER_HAS_UNARY
        if (name, body) in self._backbones:
            cost += costs.IF_SAME_BACKBONE
        return cost
