"""FIRST and FOLLOW, for a lookahead of k words."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence, Set
from functools import cached_property

from grammar.rule import Symbol, Word
from grammar.tables.productions import END, Budget, Production, Productions, Words

_PAIRS_PER_STEP, _WORDS_PER_STEP = 10, 100


class FirstFollow:
    """The sets of one grammar. Their members are strings of at most `k` words.

    A shorter string in FIRST is a whole phrase, so the empty string is there if the category is
    nullable. A shorter string in FOLLOW ends in `END`.
    """

    def __init__(self, productions: Productions, k: int, budget: Budget) -> None:
        self.productions, self.k, self._budget = productions, k, budget
        self.first: dict[str, set[Words]] = {name: set() for name in productions.by_name}
        users: dict[Symbol, list[Production]] = {}
        for production in productions.all:
            for symbol in dict.fromkeys(production.body):
                users.setdefault(symbol, []).append(production)

        def extend(production: Production) -> Iterable[Production]:
            """FIRST(A) has FIRST(α), for each rule A → α."""
            has_grown = _add(self.first[production.name], self.first_of(production.body))
            return users.get(production.name, ()) if has_grown else ()

        _until_nothing_changes(reversed(productions.all), extend)

    @cached_property
    def follow(self) -> dict[str, set[Words]]:
        by_name = self.productions.by_name
        follow: dict[str, set[Words]] = {name: set() for name in by_name}
        follow[self.productions.all[0].name].add((END,))

        def extend(production: Production) -> Iterable[Production]:
            """FOLLOW(B) has FIRST(β FOLLOW(A)), for each rule A → α B β."""
            for at, symbol in enumerate(production.body):
                if isinstance(symbol, str):
                    after = self.first_of(production.body[at + 1 :], follow[production.name])
                    yield from by_name[symbol] if _add(follow[symbol], after) else ()

        _until_nothing_changes(self.productions.all[:1], extend)
        return follow

    def is_nullable(self, name: str) -> bool:
        return () in self.first[name]

    def first_of(self, symbols: Sequence[Symbol], then: Set[Words] = frozenset([()])) -> set[Words]:
        """Return the first k words of each string that `symbols` derive, with `then` after it."""
        full: set[Words] = set()
        short: set[Words] = {()}
        for symbol in (*symbols, None):
            if symbol is None:
                ends = then
            else:
                ends = {(symbol,)} if isinstance(symbol, Word) else self.first[symbol]
            self._budget.spend(len(short) * len(ends) // _PAIRS_PER_STEP)
            joined = {(start + end)[: self.k] for start in short for end in ends}
            self._budget.spend(sum(map(len, joined)) // _WORDS_PER_STEP)
            short = {words for words in joined if len(words) < self.k}
            full |= joined - short
            if not short:
                break
        return full | short


def _add(strings: set[Words], more: set[Words]) -> bool:
    """Add `more` to `strings`, and return whether any of them is new."""
    size = len(strings)
    strings |= more
    return len(strings) > size


def _until_nothing_changes(
    productions: Iterable[Production], extend: Callable[[Production], Iterable[Production]]
) -> None:
    """Call `extend` on each production, and again on those that it returns."""
    queue = deque(productions)
    queued = set(queue)
    while queue:
        queued.remove(production := queue.popleft())
        for other in extend(production):
            if other not in queued:
                queued.add(other)
                queue.append(other)
