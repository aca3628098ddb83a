"""FIRST and FOLLOW, for a lookahead of k words."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence, Set
from functools import cached_property

from fstruct.limits import Budget
from grammar.rule import Symbol, Word
from grammar.tables.productions import END, Production, Productions, Words

_PAIRS_PER_STEP = 10  # joining this many pairs of strings takes as long as making one cell
_WORDS_PER_STEP = 100  # and strings with this many words take as much memory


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
                    if _add(follow[symbol], after):
                        yield from by_name[symbol]

        _until_nothing_changes(self.productions.all[:1], extend)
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
        production = queue.popleft()
        queued.remove(production)
        for other in extend(production):
            if other not in queued:
                queued.add(other)
                queue.append(other)
