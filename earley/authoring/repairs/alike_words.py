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
    entries = _entries(grammar)
    tokens = {case: tokenizations(case.sentence, grammar, exact)[-1].tokens for case in cases}
    failing_cases = set(failing)

    def entries_in(case: Case) -> tuple[object, ...]:
        return tuple(frozenset(entries.get(token, [token])) for token in tokens[case])

    def difference(good: Case, bad: Case) -> AlikeWords:
        words = tuple((a, b) for a, b in zip(tokens[good], tokens[bad], strict=True) if a != b)
        names = tuple(" and ".join(dict.fromkeys(entries[word].values())) for word, _ in words)
        return AlikeWords(good, bad, words, names)

    good_cases: dict[tuple[object, ...], list[Case]] = {}
    for case in cases:
        if case.readings != 0:
            good_cases.setdefault(entries_in(case), []).append(case)
    found: dict[object, AlikeWords] = {}  # one for each set of pairs of words
    for bad in cases:
        if bad.readings == 0 and not bad.meaning:
            alike = good_cases.get(entries_in(bad), ())
            options = [difference(good, bad) for good in alike if {good, bad} & failing_cases]
            if options:
                closest = min(options, key=lambda option: len(option.words))
                found.setdefault(frozenset(map(frozenset, closest.words)), closest)
    return sorted(found.values(), key=lambda each: len(each.words))


def _entries(grammar: Grammar) -> dict[str, dict[object, str]]:
    """Return the rules of each word, without that word and its meaning, with their mothers."""
    entries: dict[str, dict[object, str]] = {}
    meanings = formula_features(grammar.rules) & output_features(grammar)
    for rule in grammar.rules:
        graph = without_features(rule.graph, meanings)
        for word in rule.body:
            if isinstance(word, Word):
                body = tuple(None if symbol == word else symbol for symbol in rule.body)
                entries.setdefault(word.text, {})[graph, body] = category_text(graph)
    return entries
