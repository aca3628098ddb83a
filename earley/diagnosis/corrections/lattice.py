"""One graph of words whose paths are all the sentences that lie one edit, or two, from the input.

The chart parses such a graph as it parses a sentence: its states are the positions. So the work on
the unchanged words is done once, and a beginning that fails is not continued. For "a b", with a
possible insertion of "x" between the words, the graph is:

    no edit yet   (0) ─a→ (1)
                           └─x→ (1) ─b→ (end)   after one edit
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias

from earley.parsing.forest.nodes import Forest
from earley.parsing.words.tokens import Match
from fstruct.limits import Budget
from grammar.rule import Symbol, Word

_FARTHEST_MOVE = 14  # words that a move may pass


class WordEdit(NamedTuple):
    """The words from `start` to `stop` give way to `word`, or to nothing.

    In a move they stay, but those from `middle` on change places with those before it.
    """

    kind: Literal["replace", "insert", "delete", "move"]
    start: int
    stop: int
    word: str = ""
    middle: int = 0
    category: str = ""
    """What `word` is in the corrected sentence. Empty if a rule names it beside other daughters."""


def in_order(one: WordEdit, other: WordEdit) -> bool:
    """Return whether `other` comes after `one`, or is a replacement within the move `one`."""
    is_within = (one.kind, other.kind) == ("move", "replace") and one.start <= other.start
    return one.stop <= other.start or is_within


def edited(words: Sequence[Sequence[Word]], edits: Sequence[WordEdit]) -> list[Sequence[Word]]:
    """Return the spellings of each word after `edits`, which are `in_order`."""
    result = list(words)
    for kind, start, stop, word, middle, _ in reversed(edits):
        if kind == "move":
            result[start:stop] = result[middle:stop] + result[start:middle]
        else:
            result[start:stop] = [] if kind == "delete" else [[Word(word)]]
    return result


class Choices(NamedTuple):
    """The edits that a lattice offers. Each of them begins at a position in `window`."""

    window: range
    replacements: Mapping[int, Sequence[Word]] = {}
    insertions: Sequence[Word] = ()
    may_delete: bool = False
    movable: Collection[tuple[int, int]] = ()


class _State(NamedTuple):
    """A path has made this many `edits`, and has read the input up to `position`."""

    edits: int
    position: int
    unread: tuple[int, ...] = ()
    """The positions of the words that the path has still to read, to finish a move."""
    held: tuple[int, ...] = ()
    """The positions of the words that the path has passed over, and will put in later."""


_Arc: TypeAlias = tuple[Word, _State, tuple[WordEdit, ...]]
"""The word that an arc reads, its target, and the edits that it makes."""


class EditLattice:
    """`words[i]` has the spellings of word i. Each path makes exactly `number` edits.

    Each arc takes one step of `budget`.
    """

    def __init__(
        self, words: Sequence[Sequence[Word]], choices: Choices, number: int, budget: Budget
    ) -> None:
        self._words = words
        self._choices = choices
        self._number = number
        self._end = _State(number, len(words))
        self._arcs: dict[_State, list[_Arc]] = {}
        pending = [_State(0, 0)]
        while pending:
            state = pending.pop()
            if state not in self._arcs and state != self._end:
                arcs = self._arcs[state] = list(self._with_final_deletions(self._arcs_from(state)))
                budget.spend(len(arcs))
                pending += dict.fromkeys(target for _, target, _ in arcs)
        self._states = sorted(self._arcs)  # every arc leads to a later state
        self._numbers = {state: at for at, state in enumerate([*self._states, self._end])}

    def columns(self) -> list[list[Match]]:
        """Return the lattice as the chart takes it."""
        numbers = self._numbers
        return [
            list(dict.fromkeys((word, numbers[target]) for word, target, _ in self._arcs[state]))
            for state in self._states
        ]

    def edits_in(self, forest: Forest) -> list[list[WordEdit]]:
        """Return the first edits that some reading in `forest` makes, and then the second ones."""
        used = _categories_of_words(forest)
        found: list[dict[WordEdit, None]] = [{} for _ in range(self._number)]
        for start in sorted({start for start, _, _ in used}):
            state = self._states[start]
            for word, target, edits in self._arcs[state]:
                if not edits:
                    continue
                for name in used.get((start, word, self._numbers[target]), ()):
                    for number, edit in enumerate(edits, state.edits):
                        is_new_word = edit.word == word.text
                        found[number][edit._replace(category=name) if is_new_word else edit] = None
        return list(map(list, found))

    def _read(self, position: int, target: _State, *edits: WordEdit) -> Iterator[_Arc]:
        return ((word, target, edits) for word in self._words[position])

    def _read_in_move(self, position: int, target: _State, *edits: WordEdit) -> Iterator[_Arc]:
        """A word that takes part in a move may also be replaced, as the other edit."""
        yield from self._read(position, target, *edits)
        made = target.edits + 1 if target.held else target.edits  # a held move is not counted yet
        if made < self._number:
            for word in self._choices.replacements.get(position, ()):
                edit = WordEdit("replace", position, position + 1, word.text)
                yield word, target._replace(edits=target.edits + 1), (*edits, edit)

    def _arcs_from(self, state: _State) -> Iterator[_Arc]:
        edits, position, unread, held = state
        if unread:
            yield from self._read_in_move(unread[0], _State(edits, position + 1, unread[1:]))
        elif held:
            yield from self._carrying(state)
        else:
            if position < len(self._words):
                yield from self._read(position, _State(edits, position + 1))
            if edits < self._number and position in self._choices.window:
                yield from self._new_words(edits, position)
                yield from self._deletions(edits, position)
                yield from self._moves(edits, position)

    def _new_words(self, edits: int, at: int) -> Iterator[_Arc]:
        target = _State(edits + 1, at)
        for word in self._choices.insertions:
            yield word, target, (WordEdit("insert", at, at, word.text),)
        target = _State(edits + 1, at + 1)
        for word in self._choices.replacements.get(at, ()):
            yield word, target, (WordEdit("replace", at, at + 1, word.text),)

    def _deletions(self, edits: int, at: int) -> Iterator[_Arc]:
        """An arc needs a word, so a deletion joins the arcs that follow it."""
        if self._choices.may_delete and at < len(self._words):
            for word, target, later in self._arcs_from(_State(edits + 1, at + 1)):
                yield word, target, (WordEdit("delete", at, at + 1), *later)

    def _with_final_deletions(self, arcs: Iterator[_Arc]) -> Iterator[_Arc]:
        """No arc follows a deletion of the last words, so it joins the arc before it."""
        for arc in arcs:
            yield arc
            word, (made, position, unread, held), edits = arc
            rest = range(position, len(self._words))
            is_just_enough = rest and len(rest) == self._number - made and not (unread or held)
            if is_just_enough and self._choices.may_delete:
                yield word, self._end, (*edits, *(WordEdit("delete", at, at + 1) for at in rest))

    def _moves(self, edits: int, at: int) -> Iterator[_Arc]:
        """Fetch later words to the position `at`, or begin to carry those at `at` to the right."""
        for start, stop in self._choices.movable:
            if at < start <= at + _FARTHEST_MOVE:
                new_order = (*range(start, stop), *range(at, start))
                yield from self._exchange(edits, at, start, stop, new_order)
            elif start == at and stop < len(self._words):
                target = _State(edits, stop + 1, held=tuple(range(start, stop)))
                yield from self._read_in_move(stop, target)

    def _carrying(self, state: _State) -> Iterator[_Arc]:
        """Put the held words in here, or carry them past one more word."""
        edits, position, _, held = state
        start, middle = held[0], held[-1] + 1
        if (middle, position) not in self._choices.movable:  # or else that is fetched
            yield from self._exchange(edits, start, middle, position, held)
        if position < min(len(self._words), middle + _FARTHEST_MOVE):
            yield from self._read_in_move(position, _State(edits, position + 1, held=held))

    def _exchange(
        self, edits: int, start: int, middle: int, stop: int, unread: tuple[int, ...]
    ) -> Iterator[_Arc]:
        target = _State(edits + 1, stop - len(unread) + 1, unread[1:])
        return self._read_in_move(unread[0], target, WordEdit("move", start, stop, middle=middle))


def _categories_of_words(forest: Forest) -> dict[tuple[int, Symbol, int], list[str]]:
    """For each word in `forest` with its start and end, the categories that it alone makes.

    A word that is only ever one daughter among several has the category "".
    """
    words: dict[tuple[int, Symbol, int], list[str]] = {}
    for node in forest.constituents():
        if not node.endings:
            words.setdefault((node.start, node.category.symbol, node.end), [])
        for _, item in node.endings:
            for before, last in item.pairs():
                if before is None and not last.endings:
                    key = last.start, last.category.symbol, last.end
                    words.setdefault(key, []).append(node.category.symbol)
    return {key: sorted(set(names)) or [""] for key, names in words.items()}
