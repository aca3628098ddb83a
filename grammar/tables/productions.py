"""The backbone of a grammar in the form that tables are built from, with FIRST and FOLLOW."""

from collections import OrderedDict
from collections.abc import Iterable, Sequence, Set
from functools import cached_property
from typing import NamedTuple, TypeAlias

from fstruct.limits import Budget
from grammar.analysis.derivable import closure, shortest_derivations
from grammar.grammar import Grammar
from grammar.rule import Rule, Symbol, Word

END = Word("")  # stands after the last word of the input; no grammar has an empty word
Words: TypeAlias = tuple[Word, ...]
_PAIRS_PER_STEP = 10  # joining this many pairs of strings takes as long as making one cell
_WORDS_PER_STEP = 100  # and strings with this many words take as much memory


class Production(NamedTuple):
    """A rule of the backbone. It stands for all the `rules` that differ only in their features."""

    number: int
    name: str
    body: tuple[Symbol, ...]
    rules: tuple[Rule, ...]

    def __str__(self) -> str:
        return f"{self.name} → {' '.join(map(str, self.body)) or 'ε'}"

    def __hash__(self) -> int:
        return self.number


class Productions:
    """The productions of one grammar, numbered from 1 in the order of its rules.

    Number 0 is the new start rule S′ → S. A rule that no sentence can use is left out.
    """

    def __init__(self, grammar: Grammar) -> None:
        alike: dict[tuple[str, tuple[Symbol, ...]], list[Rule]] = {}
        for rule in grammar.rules:
            alike.setdefault((rule.name, rule.body), []).append(rule)
        self.start = grammar.start_name
        backbone = list(alike)
        self._lengths: dict[str, int] = {}  # of the shortest string of each productive category
        self._shortest_bodies: dict[str, tuple[Symbol, ...]] = {}
        for name, (length, index) in shortest_derivations(backbone).items():
            self._lengths[name] = length
            _, self._shortest_bodies[name] = backbone[index]
        self.nullable = frozenset(name for name, length in self._lengths.items() if length == 0)
        daughters: dict[str, list[str]] = {}
        for name, body in backbone:
            if all(map(self.is_productive, body)):
                daughters.setdefault(name, []).extend(s for s in body if isinstance(s, str))
        reached = closure([self.start], lambda name: daughters.get(name, ()))
        new_start = self.start + "′"
        while new_start in grammar.by_mother:
            new_start += "′"
        self.all = [Production(0, new_start, (self.start,), ())]
        self.useless: list[Rule] = []
        for (name, body), rules in alike.items():
            if name in reached and all(map(self.is_productive, body)):
                self.all.append(Production(len(self.all), name, body, tuple(dict.fromkeys(rules))))
            else:
                self.useless += rules
        self._by_key = {(each.name, each.body): each for each in self.all}
        self.by_name: dict[str, list[Production]] = {new_start: [], self.start: []}
        for production in self.all:
            self.by_name.setdefault(production.name, []).append(production)

    @cached_property
    def words(self) -> list[Word]:
        """The terminals in the order of the rules, and then `END`."""
        symbols = (symbol for production in self.all for symbol in production.body)
        return [*dict.fromkeys(symbol for symbol in symbols if isinstance(symbol, Word)), END]

    @property
    def names(self) -> list[str]:
        """The categories, without the new start."""
        return list(self.by_name)[1:]

    def of(self, rule: Rule) -> Production:
        """Return the production that stands for `rule`."""
        return self._by_key[rule.name, rule.body]

    def is_productive(self, symbol: Symbol) -> bool:
        """Return whether `symbol` derives any string of words."""
        return isinstance(symbol, Word) or symbol in self._lengths

    def length(self, symbols: Iterable[Symbol]) -> int:
        """Return the number of words in the shortest string that `symbols` derive."""
        return sum(self._lengths[s] if isinstance(s, str) else 1 for s in symbols)

    def shortest(self, symbols: Sequence[Symbol]) -> Words:
        """Return a shortest string that `symbols` derive."""
        words = []
        pending = list(reversed(symbols))
        while pending:
            symbol = pending.pop()
            if isinstance(symbol, Word):
                words.append(symbol)
            elif symbol not in self.nullable:
                pending += reversed(self._shortest_bodies[symbol])
        return tuple(words)


def quoted(words: Words) -> str:
    """Return `words` for a message. They may end in `END`."""
    text = " ".join(word.text for word in words if word != END)
    if END not in words:
        return f'"{text}"'
    return f'"{text}" and the end' if text else "the end"


class FirstFollow:
    """The sets of one grammar. Their members are strings of at most `k` words.

    A shorter string in FIRST is a whole phrase, so the empty string is there if the category is
    nullable. A shorter string in FOLLOW ends in `END`.
    """

    def __init__(self, productions: Productions, k: int, budget: Budget) -> None:
        self.productions = productions
        self.k = k
        self._budget = budget
        self.first: dict[str, set[Words]] = {name: set() for name in productions.by_name}
        users: dict[Symbol, list[Production]] = {}
        for production in productions.all:
            for symbol in dict.fromkeys(production.body):
                users.setdefault(symbol, []).append(production)
        agenda = OrderedDict.fromkeys(reversed(productions.all))  # a queue without repetitions
        while agenda:  # FIRST(A) has FIRST(α), for each rule A → α
            production, _ = agenda.popitem(last=False)
            first = self.first_of(production.body)
            if not first <= self.first[production.name]:
                self.first[production.name] |= first
                agenda |= dict.fromkeys(users.get(production.name, ()))

    @cached_property
    def follow(self) -> dict[str, set[Words]]:
        by_name = self.productions.by_name
        follow: dict[str, set[Words]] = {name: set() for name in by_name}
        follow[self.productions.all[0].name].add((END,))
        agenda = OrderedDict.fromkeys(self.productions.all[:1])
        while agenda:  # FOLLOW(B) has FIRST(β FOLLOW(A)), for each rule A → α B β
            production, _ = agenda.popitem(last=False)
            for at, symbol in enumerate(production.body):
                if isinstance(symbol, str):
                    after = self.first_of(production.body[at + 1 :], follow[production.name])
                    if not after <= follow[symbol]:
                        follow[symbol] |= after
                        agenda |= dict.fromkeys(by_name[symbol])
        return follow

    def first_of(self, symbols: Sequence[Symbol], then: Set[Words] = frozenset([()])) -> set[Words]:
        """Return the first k words of each string that `symbols` derive, with `then` after it."""
        full: set[Words] = set()
        short: set[Words] = {()}  # the strings that still have fewer than k words
        for symbol in symbols:
            ends = {(symbol,)} if isinstance(symbol, Word) else self.first[symbol]
            joined = self._joined(short, ends)
            short = {words for words in joined if len(words) < self.k}
            full |= joined - short
            if not short:
                return full
        return full | self._joined(short, then)

    def _joined(self, starts: Set[Words], ends: Set[Words]) -> set[Words]:
        self._budget.spend(len(starts) * len(ends) // _PAIRS_PER_STEP)
        joined = {(start + end)[: self.k] for start in starts for end in ends}
        self._budget.spend(sum(map(len, joined)) // _WORDS_PER_STEP)
        return joined
