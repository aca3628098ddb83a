"""Reads many changed versions of one grammar quickly, for parsing a few known sentences."""

from collections.abc import Iterable
from dataclasses import replace

from fstruct.structure import view
from fstruct.values.graph import Graph
from fstruct.values.walks import subgraph
from grammar.grammar import Grammar
from grammar.notation.editing.changes import Texts
from grammar.notation.reader.assembly import Assembly, sorted_statements
from grammar.notation.reader.rules import RuleBuilder
from grammar.notation.reader.statements import Entry
from grammar.rule import Rule, Word


class Preview:
    """Builds a statement again only if it has changed, and leaves out the words that do not occur.

    The rules of a preview have the line numbers of the version in which they were first built.
    """

    def __init__(self, grammar: Grammar, sentences: Iterable[str]) -> None:
        self._grammar = grammar
        self._sentences = _loosely(" ".join(sentences))
        self._occurs: dict[Word, bool] = {}
        names = dict(grammar.declarations.list_names)
        self._declarations = replace(
            grammar.declarations, flat_features={}, built={}, list_names=names
        )
        statements = self._sorted(grammar.texts)
        self._definitions = _definitions(statements)
        self._built: dict[tuple[str, ...], list[Rule]] = {}
        keys = {entry.line: _key(entry) for entry in statements.entries}
        for rule in grammar.rules:
            rules = self._built.setdefault(keys[rule.source.statement], [])
            if self.is_usable(rule):
                rules.append(rule)
        # Two statements with the same text have one key, and their rules are kept once.
        self._built = {key: list(dict.fromkeys(rules)) for key, rules in self._built.items()}
        self._unusable = {key for key, rules in self._built.items() if not rules}

    def of(self, texts: Texts) -> Grammar | None:
        """Return the grammar that `texts` have for these sentences, or None if they do not load."""
        statements, built = self._sorted(texts), self._built
        if statements.problems:
            return None
        if _definitions(statements) == self._definitions:
            statements.declarations = self._declarations
        else:  # a macro or a paradigm has changed, and with it any rule may have
            statements.declare()
            built = {key: [] for key in self._unusable}
        statements.declarations.expansions = 0
        builder = RuleBuilder(statements.declarations, statements.defined)
        rules: list[Rule] = []
        for entry in statements.entries:
            if (key := _key(entry)) not in built:
                found = statements.rules_of(entry, builder)
                if statements.problems:
                    return None
                built[key] = list(filter(self.is_usable, found))
            rules += built[key]
        start = self._start(statements, builder)
        if start is None or statements.problems:
            return None
        return Grammar(rules, view(start))

    def _start(self, statements: Assembly, builder: RuleBuilder) -> Graph | None:
        if self._grammar.has_given_start:
            return self._grammar.start_graph
        if declared := statements.build_start(next(iter(self._grammar.texts))):
            graph, _ = declared
            return graph
        if statements.entries and (rules := statements.rules_of(statements.entries[0], builder)):
            return subgraph(rules[0].graph, 0)
        return None

    def _sorted(self, texts: Texts) -> Assembly:
        grammar = self._grammar
        return sorted_statements(texts, grammar.has_features, grammar.declarations.limits)

    def is_usable(self, rule: Rule) -> bool:
        """Return whether all the words of `rule` may occur in the sentences."""
        for symbol in rule.body:
            if type(symbol) is Word:
                if symbol not in self._occurs:
                    parts = _loosely(symbol.text).split()
                    self._occurs[symbol] = all(part in self._sentences for part in parts)
                if not self._occurs[symbol]:
                    return False
        return True


def _loosely(text: str) -> str:
    """Return `text` without the differences that the tokeniser may ignore."""
    return text.casefold().replace("’", "'")


def _key(entry: Entry) -> tuple[str, ...]:
    return entry.line.text, *(line.text for line, _ in entry.equations)


def _definitions(statements: Assembly) -> list[object]:
    """Return all the text that other statements can depend on."""
    paradigms = statements.paradigms.values()
    return [
        *(line.text for line, _ in statements.declared.values()),
        *(_key(entry) for paradigm in paradigms for entry in paradigm.entries),
    ]
