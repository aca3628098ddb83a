"""What a German grammar says about its own words."""

from functools import cached_property

from fstruct.values.atoms import Scalar
from grammar import Grammar, Rule
from grammar.analysis.feature_uses import atoms_at
from grammar.analysis.word_forms import atom_values
from grammar.files.source import Source
from grammar.rule import Word

from .uses import WordUse, form_of

_OPEN_CLASSES = frozenset(["N", "NAME", "ADJN", "ADJ", "V", "PARTICIPLE", "PASTPART"])


def values(entry: Rule, *path: str) -> set[str]:
    """Return the atoms that `entry` allows at `path`; none if it leaves the value open."""
    value = atom_values(entry.graph, frozenset()).get(path)
    atoms = atoms_at(value, value.roots[0]) if value else ()
    return {atom.spelling if isinstance(atom, Scalar) else str(atom) for atom in atoms}


class KnownWords:
    """The entries of one grammar, by word."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar

    def __contains__(self, word: str) -> bool:
        return word in self.grammar.words

    def entries(self, word: str, *names: str) -> list[Rule]:
        """Return the entries of `word`; with `names`, only those of these categories."""
        return [self.grammar.rules[index] for index in self._indices(word, names)]

    def _indices(self, word: str, names: tuple[str, ...]) -> list[int]:
        rules = self.grammar.rules
        indices = self.grammar.by_first_daughter.get(Word(word), ())
        return [at for at in indices if rules[at].word and (not names or rules[at].name in names)]

    def paradigms(self, word: str, *names: str) -> list[list[Rule]]:
        """Return the entries of each `%use` that makes one of `entries(word, *names)`."""
        rules = self.grammar.rules
        found: dict[Source, list[Rule]] = {}
        for index in self._indices(word, names):
            source = rules[index].source
            if source in found:
                continue
            start, stop = index, index + 1
            if source.kind == "paradigm":  # its entries stand together
                while start > 0 and rules[start - 1].source == source:
                    start -= 1
                while stop < len(rules) and rules[stop].source == source:
                    stop += 1
            found[source] = [rule for rule in rules[start:stop] if rule.word]
        return list(found.values())

    def uses(self, word: str, *names: str) -> list[WordUse]:
        """Return `entries(word, *names)` as uses, which another word can take over."""
        found = []
        for paradigm in self.paradigms(word, *names):
            forms = tuple(dict.fromkeys(rule.word or "" for rule in paradigm))
            own = (r for r in paradigm if r.word == word and (not names or r.name in names))
            found += [form_of(forms[0], rule.graph, forms) for rule in own]
        return found

    def is_function_word(self, word: str) -> bool:
        """Return whether `word` is in a closed class. A verb's particle does not count."""
        names = {entry.name for entry in self.entries(word)}
        return word in self and not (names and names <= _OPEN_CLASSES | {"PRT"})

    def has_verb(self, infinitive: str) -> bool:
        return any("inf" in values(entry, "FORM") for entry in self.entries(infinitive, "V", "AUX"))

    def lemma_entries(self, noun: str) -> list[Rule]:
        """Return the entries in which `noun` is a nominative singular."""
        return [
            entry
            for entry in self.entries(noun, "N")
            if "nom" in values(entry, "CASE") and "sg" in values(entry, "AGR", "NUM")
        ]

    @cached_property
    def particles(self) -> list[str]:
        rules = (self.grammar.rules[index] for index in self.grammar.by_mother.get("PRT", ()))
        return list(dict.fromkeys(rule.word for rule in rules if rule.word))
