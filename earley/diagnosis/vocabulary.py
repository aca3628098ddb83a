"""What the lexicon says about its words: which behave alike, and which are forms of one word."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import product
from statistics import fmean

from earley.parsing.chart.tables import Tables
from fstruct.values.graph import Graph, Path, Ref
from grammar import Rule
from grammar.analysis.feature_uses import atoms_at
from grammar.analysis.output_features import without_features
from grammar.analysis.spelling import bare, common_start, distance
from grammar.analysis.word_forms import atom_values
from grammar.files.source import Source
from grammar.rule import Word

_COMPARED_IN_FULL = 30
_LONGEST_FUNCTION_WORD = 7
_MOST_ENTRIES = 6
_LONGER = 0.8
_OPEN_TO_CLOSED = 20
_FEW_WORDS, _LETTERS_PER_RANK = 120, 0.1


class Vocabulary:
    """The words of one grammar. Each table is built at first need."""

    def __init__(self, tables: Tables) -> None:
        self._grammar = tables.grammar
        self._left_out = tables.left_out
        self._numbers: dict[int, int] = {}
        self._graphs: dict[Graph, int] = {}
        self._uses: dict[str, set[Source]] = {}

    def entries(self, word: str) -> list[Rule]:
        indices = self._grammar.by_first_daughter.get(Word(word), ())
        return [rule for at in indices if (rule := self._grammar.rules[at]).word]

    def categories(self, word: str) -> list[str]:
        return list(dict.fromkeys(rule.name for rule in self.entries(word)))

    @cached_property
    def by_category(self) -> dict[str, list[str]]:
        found: dict[str, dict[str, None]] = {}
        for rule in self._grammar.rules:
            if rule.word:
                found.setdefault(rule.name, {})[rule.word] = None
        return {name: list(words) for name, words in found.items()}

    @cached_property
    def in_rules(self) -> dict[str, None]:
        """The words that a rule names beside other daughters, such as a comma."""
        bodies = (rule.body for rule in self._grammar.samples if not rule.word)
        return {symbol.text: None for body in bodies for symbol in body if type(symbol) is Word}

    @cached_property
    def twins(self) -> dict[str, list[str]]:
        """For each word, all the words that have the same entries, in the order of the grammar."""
        entries: dict[str, set[object]] = {word: {word} for word in self.in_rules}
        for rule in self._grammar.rules:
            if rule.word:
                entries.setdefault(rule.word, set()).add(self._number(rule))
        classes: dict[frozenset[object], list[str]] = {}
        for word, own in entries.items():
            classes.setdefault(frozenset(own), []).append(word)
        return {word: words for words in classes.values() for word in words}

    def one_of_each_kind(self, words: Iterable[str]) -> list[Word]:
        """Return one word for all those of `words` that are twins. The parser needs no more."""
        return list(map(Word, dict.fromkeys(self.twins[word][0] for word in words)))

    def in_order(self, words: Iterable[str], category: str = "") -> list[str]:
        """Sort `words` as the grammar has them. Authors tend to write the commonest first."""
        first, rules = self._grammar.by_first_daughter, self._grammar.rules

        def place(word: str) -> int:
            entries = (at for at in first.get(Word(word), ()) if rules[at].word)
            return next((at for at in entries if category in ("", rules[at].name)), 0)

        return sorted(words, key=place)

    def by_features(self, word: str, others: Iterable[str]) -> list[str]:
        """Sort `others` by how few values, such as a tense, they change in an entry of `word`."""

        def values(text: str) -> list[dict[Path, frozenset[Ref]]]:
            entries = self.entries(text)[:_MOST_ENTRIES]
            found = (atom_values(rule.graph, frozenset()).items() for rule in entries)
            return [{path: atoms_at(it, it.roots[0]) for path, it in each} for each in found]

        def changes(other: str) -> int:
            pairs = product(own, values(other))
            counts = (sum(a[path].isdisjoint(b.get(path, ())) for path in a) for a, b in pairs)
            return min(counts, default=0)

        own = values(word)
        return sorted(others, key=changes)

    def content(self, word: str, category: str = "") -> float:
        """Guess how much `word` means: near 0 for "the" or a comma, and near 1 for a long noun.

        Function words are short, and their categories have few words. Without `category`, the
        word counts as one of its smallest.
        """
        names = [category] if category else self.categories(word)
        sizes = [len(self.by_category[name]) for name in names]
        if not category and word in self.in_rules:
            sizes.append(len(self.in_rules) if word.isalpha() and len(word) > 2 else 1)
        largest = self._largest_category
        openness = math.log(min(sizes, default=largest)) / math.log(largest + 1)
        return 0.6 * openness + 0.4 * min(1, (len(word) - 1) / _LONGEST_FUNCTION_WORD)

    @cached_property
    def kinds_of_entry(self) -> Counter[str]:
        """For each category, how many different entries it has. The parser must try each."""
        graphs = {id(rule.graph): rule for rule in self._grammar.rules if rule.word}
        return Counter(name for name, _ in {(r.name, self._number(r)) for r in graphs.values()})

    def simplest_words(self, most_entries: int) -> list[str]:
        """Return the words that stand in rules, and those of the categories with fewest entries.

        These are the function words, and in a small grammar all words.
        """
        words = list(self.in_rules)
        for name in sorted(self.by_category, key=self.kinds_of_entry.__getitem__):
            most_entries -= self.kinds_of_entry[name]
            words += self.by_category[name] if most_entries >= 0 else []
        return words

    @cached_property
    def likeliest_words(self) -> list[str]:
        """The function words, one of each kind. Those that a sentence most often needs come first.

        The guess is that such a word is short, has no capital, and stands early in its category.
        """
        scores: dict[str, float] = {word: len(word) + 1 for word in self.in_rules}
        for name, words in self.by_category.items():
            if self._is_closed(name) or len(words) <= _FEW_WORDS:
                for rank, word in enumerate(self.one_of_each_kind(words)):
                    score = len(word.text) + rank * _LETTERS_PER_RANK + 2 * word.text.istitle()
                    scores[word.text] = min(score, scores.get(word.text, score))
        return sorted(scores, key=scores.__getitem__)

    def is_function_word(self, word: str) -> bool:
        """Guess that for a short word of a closed category."""
        is_closed = any(map(self._is_closed, self.categories(word)))
        return is_closed and len(word) < _LONGEST_FUNCTION_WORD

    def _is_closed(self, category: str) -> bool:
        """Guess that for a category that has far fewer words than the largest."""
        return len(self.by_category[category]) * _OPEN_TO_CLOSED < self._largest_category

    @cached_property
    def _largest_category(self) -> int:
        return max(map(len, self.by_category.values()), default=1)

    def _number(self, entry: Rule) -> int:
        """Entries have the same number if the parser sees no difference between them."""
        if id(entry.graph) not in self._numbers:
            graph = without_features(entry.graph, self._left_out)
            self._numbers[id(entry.graph)] = self._graphs.setdefault(graph, len(self._graphs))
        return self._numbers[id(entry.graph)]

    def has_paradigm(self, word: str) -> bool:
        return bool(self._paradigms(word))

    def _look_related(self, word: str, other: str) -> bool:
        """Guess from their spelling that two words are forms of one, unless both have paradigms."""
        if self._paradigms(word) and self._paradigms(other):
            return False
        if set(self.categories(word)).isdisjoint(self.categories(other)):
            return False
        stem = common_start(bare(word), bare(other))
        return 2 * stem >= max(len(word), len(other)) and stem >= min(len(word), len(other)) - 2

    def forms(self, word: str) -> list[str]:
        """Return the other forms of `word`."""
        names = set(self.categories(word))
        related = [
            other
            for source in self._plainest_paradigms(word)
            for other in self._by_paradigm[source]
            if not names.isdisjoint(self.categories(other))
        ]
        same = (other for name in names for other in self.by_category[name])
        related += [o for o in same if o.startswith(word[:2]) and self._look_related(word, o)]
        return sorted(set(related) - {word})

    def unlikeness(self, word: str, other: str) -> float:
        """Return a score for how much `other` differs from `word`.

        It is below 0 for another form of the same word, and about 1 for a quite different word. The
        forms of a word begin alike, and often come from the same `%use` of a paradigm.
        """
        stem = common_start(bare(word)[:4], bare(other))
        is_related = not self._paradigms(word).isdisjoint(self._paradigms(other))
        return (distance(word, other) - stem / 4 + len(other) / 100) / len(word) - is_related / 2

    def most_like(self, word: str, others: Sequence[str]) -> list[str]:
        """Return some of `others`, those that are most like `word` first."""
        plain = bare(word)
        letters = set(plain)

        def difference(other: str) -> int:  # far quicker than the edit distance
            text = bare(other)
            return len(letters.symmetric_difference(text)) + 2 * (text[:1] != plain[:1])

        close = sorted((other for other in others if other != word), key=difference)
        return sorted(close[:_COMPARED_IN_FULL], key=lambda other: self.unlikeness(word, other))

    def _paradigms(self, word: str) -> set[Source]:
        if word not in self._uses:
            self._uses[word] = {
                rule.source for rule in self.entries(word) if rule.source.kind == "paradigm"
            }
        return self._uses[word]

    def _plainest_paradigms(self, word: str) -> set[Source]:
        """Return the paradigms of `word`, without those of longer words that it is a part of.

        "sieht" is a form of "sehen", but also of "ansehen" and "fernsehen".
        """
        lengths = {
            (rule.name, rule.source): fmean(map(len, set(self._by_paradigm[rule.source])))
            for rule in self.entries(word)
            if rule.source.kind == "paradigm"
        }
        return {
            source
            for (name, source), length in lengths.items()
            if not any(
                other == name and it < length - _LONGER for (other, _), it in lengths.items()
            )
        }

    @cached_property
    def _by_paradigm(self) -> dict[Source, list[str]]:
        found: dict[Source, list[str]] = {}
        for rule in self._grammar.rules:
            if rule.word and rule.source.kind == "paradigm":
                found.setdefault(rule.source, []).append(rule.word)
        return found
