"""Finds words that the suite needs to differ, and that the grammar cannot tell apart."""

from collections.abc import Sequence

from earley.authoring.repairs.data import AlikeWords
from earley.parsing.words.tokens import tokenizations
from grammar import Case, Grammar
from grammar.analysis.feature_uses import formula_features
from grammar.analysis.output_features import output_features, without_features
from grammar.rule import Word, category_text


def alike_words(
    grammar: Grammar, cases: Sequence[Case], failing: Sequence[Case], exact: bool
) -> list[AlikeWords]:
    """Return good and starred sentences that differ only in words with equal entries."""
    entries: dict[str, dict[object, str]] = {}
    meanings = formula_features(grammar.rules) & output_features(grammar)
    for rule in grammar.rules:
        graph = without_features(rule.graph, meanings)
        for word in (symbol for symbol in rule.body if isinstance(symbol, Word)):
            body = tuple(None if symbol == word else symbol for symbol in rule.body)
            entries.setdefault(word.text, {})[graph, body] = category_text(graph)
    tokens = {case: tokenizations(case.sentence, grammar, exact)[-1].tokens for case in cases}

    def classes(case: Case) -> tuple[object, ...]:
        return tuple(frozenset(entries.get(token, [token])) for token in tokens[case])

    good: dict[tuple[object, ...], list[Case]] = {}
    for case in (case for case in cases if case.readings != 0):
        good.setdefault(classes(case), []).append(case)
    found = []
    for bad in (case for case in cases if case.readings == 0 and not case.meaning):
        options = []
        for twin in good.get(classes(bad), ()):
            words = tuple((a, b) for a, b in zip(tokens[twin], tokens[bad], strict=True) if a != b)
            names = tuple(" and ".join(dict.fromkeys(entries[a].values())) for a, _ in words)
            options += [AlikeWords(twin, bad, words, names)] * (bad in failing or twin in failing)
        found += sorted(options, key=lambda option: len(option.words))[:1]
    distinct: dict[object, AlikeWords] = {}
    for each in found:
        distinct.setdefault(frozenset(map(frozenset, each.words)), each)
    return sorted(distinct.values(), key=lambda each: len(each.words))
