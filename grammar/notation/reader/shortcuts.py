"""Reads the three most common kinds of line without lark, for speed.

These are simple plain rules, one-word entries whose mother was seen before, and `%use` lines whose
arguments are atoms and macros. Nearly all lines of a large grammar are of these kinds. Each
shortcut gives exactly the statement that lark would. All other lines go to lark.
"""

import re
from contextlib import suppress

from fstruct.errors import LimitError, NotationError
from fstruct.limits import Budget
from grammar.files.source import without_comment
from grammar.notation.reader.parser import flat_arguments, parse_statement
from grammar.notation.reader.statements import (
    TO_THE_END,
    Alternative,
    RuleLine,
    Statement,
    Use,
    WrittenCategory,
)
from grammar.rule import Word

_WORD = r"""'[^'\n]+'|"[^"\n]+\""""
_PLAIN_RULE = re.compile(rf"(\w+) +->((?: +(?:\w+|{_WORD}))*) *")
_DAUGHTER = re.compile(rf"\w+|{_WORD}")
_ENTRY_END = re.compile(rf" *({_WORD}) *")
_SIMPLE_USE = re.compile(r"\s*%use +(\w+)\((@?\w+(?:,\s*@?\w+)*)\) *")
_MOST_TRIED = 300_000
"""The characters that are parsed to try guessed fixes. Later mistakes of a grammar get no fix."""


class StatementReader:
    """Reads the statements of one grammar."""

    def __init__(self, features: bool) -> None:
        self._features = features
        self._mothers: dict[str, WrittenCategory] = {}
        self._symbols: dict[str, str | Word] = {}
        """Equal names and words are one object, to save memory."""
        self._trials = Budget(_MOST_TRIED, lambda: LimitError("max_search_steps", "too many fixes"))

    def read(self, text: str) -> Statement:
        """Parse `text` as one statement. Raises `NotationError`."""
        if self._features:
            return self._feature_statement(text)
        if rule := _PLAIN_RULE.fullmatch(text):
            daughters = tuple(map(self._symbol, _DAUGHTER.findall(rule[2])))
            return RuleLine(rule[1], (Alternative(rule.start(2), TO_THE_END, daughters, None),))
        return self._parse(text)

    def _feature_statement(self, text: str) -> Statement:
        """Parse a statement of a feature grammar.

        Entries with the same left-side text share one parsed mother, so it is built only once.
        """
        if use := _SIMPLE_USE.fullmatch(text):
            return Use(use.start(1), use[1], tuple(flat_arguments(use[2], use.start(2))))
        head, _, rest = text.rpartition("->")
        word = _ENTRY_END.fullmatch(rest)
        if word is None or "\\" in text:
            return self._parse(text)
        only = (Alternative(len(head) + 2, TO_THE_END, (self._symbol(word[1]),), None),)
        if head in self._mothers:
            return RuleLine(self._mothers[head], only)
        statement = self._parse(text)
        if isinstance(statement, RuleLine) and statement.alternatives == only:
            self._mothers[head] = statement.mother
        return statement

    def _parse(self, text: str) -> Statement:
        """Parse `text` with lark. Of the guesses of a mistake, suggest the first that mends it."""
        try:
            return parse_statement(text, self._features)
        except NotationError as mistake:
            for guess in mistake.guesses:
                changed = text[: guess.offset] + guess.new + text[guess.offset + len(guess.old) :]
                with suppress(NotationError, LimitError, RecursionError):
                    self._trials.spend(len(changed))
                    if without_comment(changed).strip():  # or the fix has left an empty line
                        parse_statement(changed, self._features)
                    mistake.suggestions = [guess]
                    break
            raise

    def _symbol(self, spelling: str) -> str | Word:
        symbol = self._symbols.get(spelling)
        if symbol is None:
            is_word = spelling[0] in "'\""
            symbol = self._symbols[spelling] = Word(spelling[1:-1]) if is_word else spelling
        return symbol
