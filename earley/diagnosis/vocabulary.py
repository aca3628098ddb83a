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
from grammar.analysis.habits import atom_values
from grammar.analysis.output_features import without_features
from grammar.analysis.spelling import bare, common_start, distance
from grammar.files.source import Source
from grammar.rule import Word

_COMPARED_IN_FULL = 30  # words whose edit distance from another word is computed
_ENTRIES_COMPARED = 6  # entries of one word whose features are compared
_LONGER_LEMMA = 0.8  # letters by which the forms of "ansehen" are longer than those of "sehen"
_LONGEST_STEM = 4  # letters at the start of two words that count as a sign that they are related
_LONGEST_ENDING = 2  # letters by which the shorter of two forms may go beyond their stem

# How function words are told from content words.
_LONGEST_FUNCTION_WORD = 7  # letters
_OPEN_TO_CLOSED = 20  # the largest category has so many times more words than a closed one
_FEW_WORDS = 120  # a category with no more words may have function words, closed or not
_WEIGHT_OF_CATEGORY = 0.6  # in `content`; the length of the word gives the rest
_LETTERS_PER_RANK = 0.1  # a word that the grammar lists later is as unlikely as a longer word
_LETTERS_PER_CAPITAL = 2  # and so is a word with a capital


class Vocabulary:
    """The words of one grammar. Each table is built at first need."""

    def __init__(self, tables: Tables) -> None:
        self._grammar = tables.grammar
        self._left_out = tables.left_out
        self._numbers: dict[int, int] = {}
        self._graphs: dict[Graph, int] = {}
        self._forms: dict[str, list[str]] = {}
        self._sources: dict[str, set[Source]] = {}

    def entries(self, word: str) -> list[Rule]:
        return [self._grammar.rules[index] for index in self._indices(word)]

    def _indices(self, word: str) -> list[int]:
        indices = self._grammar.by_first_daughter.get(Word(word), ())
        return [index for index in indices if self._grammar.rules[index].word]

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
    def words_with_same_entries(self) -> dict[str, list[str]]:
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
        """Of `words` that have the same entries, return only one. The parser needs no more."""
        firsts = dict.fromkeys(self.words_with_same_entries[word][0] for word in words)
        return list(map(Word, firsts))

    def in_order(self, words: Iterable[str], category: str = "") -> list[str]:
        """Sort `words` as the grammar has them. Authors tend to write the commonest first."""
        rules = self._grammar.rules

        def place(word: str) -> int:
            entries = self._indices(word)
            return next((at for at in entries if category in ("", rules[at].name)), 0)

        return sorted(words, key=place)

    def by_features(self, word: str, others: Iterable[str]) -> list[str]:
        """Sort `others` by how few values, such as a tense, they change in an entry of `word`."""

        def values(text: str) -> list[dict[Path, frozenset[Ref]]]:
            entries = self.entries(text)[:_ENTRIES_COMPARED]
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
            is_real_word = word.isalpha() and len(word) > 2
            sizes.append(len(self.in_rules) if is_real_word else 1)
        largest = self._largest_category
        openness = math.log(min(sizes, default=largest)) / math.log(largest + 1)
        length = min(1, (len(word) - 1) / _LONGEST_FUNCTION_WORD)
        return _WEIGHT_OF_CATEGORY * openness + (1 - _WEIGHT_OF_CATEGORY) * length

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
            if most_entries < 0:
                break
            words += self.by_category[name]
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
                    score = len(word.text) + rank * _LETTERS_PER_RANK
                    if word.text.istitle():
                        score += _LETTERS_PER_CAPITAL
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

    def forms(self, word: str) -> list[str]:
        """Return the other forms of `word`: those of its paradigms, and those that look related."""
        if word not in self._forms:
            names = set(self.categories(word))
            related: set[str] = set()
            for source in self._plainest_paradigms(word):
                forms = self._by_paradigm[source]
                related.update(form for form in forms if names.intersection(self.categories(form)))
            for name in names:
                similar = (each for each in self.by_category[name] if each.startswith(word[:2]))
                related.update(each for each in similar if self._look_related(word, each))
            self._forms[word] = sorted(related - {word})
        return self._forms[word]

    def _look_related(self, word: str, other: str) -> bool:
        """Guess from their spelling that two words are forms of one, unless both have paradigms."""
        if self.paradigms(word) and self.paradigms(other):
            return False
        stem = common_start(bare(word), bare(other))
        shorter, longer = sorted((len(word), len(other)))
        return 2 * stem >= longer and stem >= shorter - _LONGEST_ENDING

    def unlikeness(self, word: str, other: str) -> float:
        """Return a score for how much `other` differs from `word`.

        It is below 0 for another form of the same word, and about 1 for a quite different word. The
        forms of a word begin alike, and often come from the same `%use` of a paradigm.
        """
        stem = common_start(bare(word)[:_LONGEST_STEM], bare(other))
        tie_break = len(other) / 100  # the shorter word wins
        score = (distance(word, other) - stem / _LONGEST_STEM + tie_break) / len(word)
        return score - 0.5 if self.paradigms(word) & self.paradigms(other) else score

    def most_like(self, word: str, others: Sequence[str]) -> list[str]:
        """Return some of `others`, those that are most like `word` first."""
        plain = bare(word)
        letters = set(plain)

        def difference(other: str) -> int:  # far quicker than the edit distance
            text = bare(other)
            unshared = len(letters.symmetric_difference(text))
            return unshared if text[:1] == plain[:1] else unshared + 2

        close = sorted((other for other in others if other != word), key=difference)
        return sorted(close[:_COMPARED_IN_FULL], key=lambda other: self.unlikeness(word, other))

    def paradigms(self, word: str) -> set[Source]:
        if word not in self._sources:
            sources = (rule.source for rule in self.entries(word))
            self._sources[word] = {source for source in sources if source.kind == "paradigm"}
        return self._sources[word]

    def _plainest_paradigms(self, word: str) -> set[Source]:
        """Return the paradigms of `word`, without those of longer words that it is a part of.

        "sieht" is a form of "sehen", but also of "ansehen" and "fernsehen".
        """
        lengths: dict[str, dict[Source, float]] = {}  # by category: the mean length of the forms
        for rule in self.entries(word):
            if rule.source.kind == "paradigm":
                forms = set(self._by_paradigm[rule.source])
                lengths.setdefault(rule.name, {})[rule.source] = fmean(map(len, forms))
        plainest: set[Source] = set()
        for own in lengths.values():
            shortest = min(own.values())
            plainest.update(source for source in own if own[source] - _LONGER_LEMMA <= shortest)
        return plainest

    @cached_property
    def _by_paradigm(self) -> dict[Source, list[str]]:
        found: dict[Source, list[str]] = {}
        for rule in self._grammar.rules:
            if rule.word and rule.source.kind == "paradigm":
                found.setdefault(rule.source, []).append(rule.word)
        return found
