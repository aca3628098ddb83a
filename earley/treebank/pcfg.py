"""The baseline: a PCFG whose probabilities are the relative frequencies in a treebank."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from earley.parsing.chart.engine import ChartEngine
from earley.parsing.forest.enumeration import derivations
from earley.parsing.trees import Tree
from earley.parsing.viterbi.search import BestSearch
from earley.parsing.words.word_classes import WORD_CLASSES, class_examples
from earley.treebank.skeletons import TOP, Tagged, from_skeleton, only_trees, skeleton, tagged_words
from fstruct import Limits
from grammar import Grammar, Rule
from grammar.rule import Word


def _induced(trees: Iterable[Iterable[Rule]]) -> list[Rule]:
    """The rules of these trees, by mother and most frequent first, with their probabilities."""
    counts = Counter(rule for rules in trees for rule in rules)
    totals: Counter[str] = Counter()
    for rule, times in counts.items():
        totals[rule.name] += times
    order = {name: place for place, name in enumerate(totals)}
    ranked = sorted(counts, key=lambda rule: (order[rule.name], -counts[rule]))
    return [rule.with_probability(counts[rule] / totals[rule.name]) for rule in ranked]


def pcfg_data(trees: Iterable[Tree]) -> list[list[Any]]:
    """Return the PCFG of `trees` for a model file, with the tags as its terminals.

    Each rule is [probability, mother, daughter, …]. In the file, a tag is a list of one string.
    """
    rules = _induced((node.rule for node in skeleton(tree, Word).subtrees()) for tree in trees)
    return [[rule.probability, rule.name, *rule.body] for rule in rules]


class PcfgParser:
    """Parses with the PCFG of a model file. Its terminals are the tags, so it ignores words."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        rules = []
        for probability, name, *daughters in data["rules"]:
            if not 0 < probability <= 1:
                raise ValueError("a probability is out of range")
            body = tuple(each if isinstance(each, str) else Word(*each) for each in daughters)
            rules.append(Rule(name, body, probability=probability))
        self._grammar = Grammar(rules)
        self._search = BestSearch.of(self._grammar)
        self._engines: dict[Limits, ChartEngine] = {}

    def parse(self, sentence: Tagged, limits: Limits) -> Tree | None:
        tags = [[(Word(tag), position)] for position, (_, tag) in enumerate(sentence, 1)]
        if self._search and self._search.suits(tags, self._grammar):
            found = self._search.best(tags, self._grammar, limits)
            best = found.derivation if found else None
        else:
            if limits not in self._engines:
                self._engines[limits] = ChartEngine(self._grammar, limits)
            forest = self._engines[limits].forest(tags)
            best = next(derivations(forest, self._grammar, True, limits), None)
        return from_skeleton(best, sentence, sum(s.cost or 0 for s in best)) if best else None


def induce_pcfg(trees: Iterable[Tree], *, unseen_words: bool = False) -> Grammar:
    """Return the PCFG of `trees`, with the words as its terminals, and `TOP` as its start.

    A label that the notation cannot spell, such as `PRP$` or a comma, gets another name.

    With `unseen_words`, each of the rarest words is counted once more, as a word of its class, and
    the grammar has `%lexicon word-classes`.
    """
    trees = list(only_trees(trees))
    labels: dict[str, str] = {}  # by the names that they have got

    @cache
    def spell(label: str) -> str:
        name = re.sub(r"\W", _sign_in_letters, label).strip("_") or "X"
        while labels.setdefault(name, label) != label:
            name += "_"
        return name

    def rules_of(tree: Tree) -> Iterable[Rule]:
        if tree.category != TOP:
            yield Rule(TOP, (spell(tree.category),))
        for node in tree.subtrees():
            body = tuple(each if isinstance(each, Word) else spell(each) for each in node.rule.body)
            yield Rule(spell(node.category), body)

    if not unseen_words:
        return Grammar(_induced(map(rules_of, trees)))
    examples = class_examples(pair for tree in trees for pair in tagged_words(tree))
    entries = (Rule(spell(tag), (Word(name),)) for name, tag in examples)
    grammar = Grammar(_induced([*map(rules_of, trees), entries]))
    grammar.lexicon = WORD_CLASSES
    return grammar


def _sign_in_letters(sign: re.Match[str]) -> str:
    name = "" if sign[0] == "-" else unicodedata.name(sign[0], "SIGN")
    return "_" + re.sub(r"\W", "_", name)
