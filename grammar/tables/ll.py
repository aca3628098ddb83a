"""The LL(k) table: which rule to predict, for each category and each k words that come next."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from fstruct.limits import Budget, Limits
from grammar.rule import Word
from grammar.tables.productions import END, FirstFollow, Production, Productions, Words


@dataclass(eq=False)
class LLRow:
    """The row for the category `name`, where one of the strings `follow` comes after it."""

    name: str
    follow: frozenset[Words]
    cells: dict[Words, list[Production]] = field(default_factory=dict)
    daughters: "dict[Production, list[LLRow | Word]]" = field(default_factory=dict)
    """For each production, the row of each daughter that is a category."""


class LLTable:
    """The table has one row for each category, made with its FOLLOW set, if that is enough.

    For k = 1 it always is. For a larger k, a grammar may be LL(k) but not "strong LL(k)". Then a
    category gets one row for each set of strings that can follow it (Aho and Ullman 1972).
    """

    kind = "ll"

    def __init__(self, productions: Productions, k: int, limits: Limits) -> None:
        self.productions = productions
        self.k = k
        self.title = f"LL({k})"
        reason = f"the {self.title} table of this grammar is too large"
        self.budget = Budget.of(limits, "max_table_size", reason)
        self.sets = FirstFollow(productions, k, self.budget)
        self.rows = self._rows(is_strong=True)  # the first one is that of the start category
        if k > 1 and any(self.conflicts()):
            self.rows = self._rows(is_strong=False)

    def conflicts(self) -> Iterator[tuple[LLRow, Words]]:
        """Yield the cells with more than one production."""
        for row in self.rows:
            yield from ((row, words) for words, cell in row.cells.items() if len(cell) > 1)

    def _rows(self, is_strong: bool) -> list[LLRow]:
        rows: list[LLRow] = []
        known: dict[object, LLRow] = {}

        def row_for(name: str, context: set[Words]) -> LLRow:
            key = name if is_strong else (name, frozenset(context))
            if key not in known:
                follow = self.sets.follow[name] if is_strong else context
                known[key] = LLRow(name, frozenset(follow))
                rows.append(known[key])
            return known[key]

        row_for(self.productions.start, {(END,)})
        for row in rows:  # the list grows while we go through it
            for production in self.productions.by_name[row.name]:
                for words in sorted(self.sets.first_of(production.body, row.follow)):
                    row.cells.setdefault(words, []).append(production)
                    self.budget.spend(1)
                daughters = row.daughters[production] = []
                for at, symbol in enumerate(production.body):
                    if isinstance(symbol, Word):
                        daughters.append(symbol)
                    else:
                        context = self.sets.first_of(production.body[at + 1 :], row.follow)
                        daughters.append(row_for(symbol, context))
        order = {name: at for at, name in enumerate(self.productions.by_name)}
        return sorted(rows, key=lambda row: order[row.name])
