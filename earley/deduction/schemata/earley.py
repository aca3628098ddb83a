"""Earley's algorithm as the textbooks give it."""

from collections.abc import Hashable, Iterator
from functools import cached_property

from earley.deduction.items import Derived, Item, Remark, clash, dropped, unfit_entry, unified
from earley.deduction.schema import Schema, inference
from fstruct.unification.quasi_destructive import Unifier
from grammar import Rule
from grammar.analysis.growth import excess_of
from grammar.dotted import Category, DottedRule
from grammar.rule import Word, bare_category

MOST_PREDICTED_WORDS = 300  # a trace that predicts more entries is too long to read
_SUBSUMPTION_COST = 10  # for each node that a category has beyond the usual size


def wants_category(item: Item) -> Hashable:
    name = item.dotted.next
    return (name, item.end) if isinstance(name, str) else None


def wants_word(item: Item) -> Hashable:
    return True if isinstance(item.dotted.next, Word) else None


def is_complete(item: Item) -> Hashable:
    return (item.dotted.rule.name, item.start) if item.dotted.is_complete else None


class EarleyTextbook(Schema):
    """Earley's algorithm with a dummy start rule, and without lookahead.

    Lexical entries are predicted like any other rule. But in a large lexicon, only those for the
    next word are, since a trace of all the others would be too long to read.
    """

    name = "earley-textbook"
    layout = "sets"
    dummy_name = "S′"

    def axioms(self) -> Iterator[Item]:
        yield Item(0, DottedRule.of(self.dummy), 0)

    @inference(wants_category)
    def predict(self, item: Item) -> Iterator[Item | Remark]:
        """[i, A → α • B β, k] gives [k, B → • γ, k], unless an earlier prediction subsumes B."""
        wanted = item.dotted.wanted
        rules = self.predictable(wanted.name, item.end)
        earlier = self.predictions.setdefault((wanted.name, item.end), [])
        # Count the subsumption tests as work: if categories grow, there are more and slower tests.
        self.spend(len(earlier) * (1 + _SUBSUMPTION_COST * excess_of(wanted.graph)))
        if general := next((other for other in earlier if other.subsumes(wanted)), None):
            if rules and not wanted.is_bare:
                yield dropped(wanted, general)
            return
        earlier.append(wanted)
        for dotted in map(DottedRule.of, rules):
            if wanted.may_become(dotted.mother):
                yield Item(item.end, dotted, item.end)
            elif any(word.text == dotted.rule.word for word, _ in self.words[item.end]):
                yield unfit_entry(item.dotted, dotted)

    @inference(wants_word)
    def scan(self, item: Item) -> Iterator[Item | Remark]:
        """[i, A → α • w β, k] gives [i, A → α w • β, k + 1] if w is the next word."""
        for word, end in self.words[item.end]:
            if advanced := item.dotted.advance(word):
                yield Item(item.start, advanced, end)

    @inference(wants_category, is_complete)
    def complete(self, waiting: Item, found: Item) -> Iterator[Derived | Remark]:
        """[i, A → α • B β, j] and [j, B → γ •, k] give [i, A → α B • β, k]."""
        mother = found.dotted.mother
        if advanced := waiting.dotted.advance(mother, self.limits):
            yield unified(Item(waiting.start, advanced, found.end), waiting.dotted, mother)
        else:
            yield clash(waiting.dotted, mother)

    def is_goal(self, item: Item) -> bool:
        return (
            item.dotted.rule is self.dummy and item.dotted.is_complete and item.end == self.length
        )

    def rank(self, item: Item, premises: list[int]) -> int:
        """Return the end position, so that each state set is finished before the next."""
        return item.end

    def notes(self) -> Iterator[str]:
        if self.has_large_lexicon:
            yield (
                f"The lexicon has over {MOST_PREDICTED_WORDS} words, so only the entries for the "
                "next word were predicted. All other entries were left out."
            )

    def predictable(self, name: str, position: int) -> list[Rule]:
        if not self.has_large_lexicon:
            return self.rules_for(name)
        rules = list(self.grammar.phrasal_rules.get(name, ()))
        for word, _ in self.words[position]:
            rules += [rule for rule in self.rules_beginning(word) if rule.name == name]
        return rules

    @cached_property
    def has_large_lexicon(self) -> bool:
        return len(self.grammar.words) > MOST_PREDICTED_WORDS

    @cached_property
    def predictions(self) -> dict[tuple[str, int], list[Category]]:
        return {}

    @cached_property
    def dummy(self) -> Rule:
        unifier = Unifier()
        roots = [*unifier.add(bare_category(self.dummy_name)), *unifier.add(self.start.graph)]
        return Rule(self.dummy_name, (self.start.name,), unifier.copy(roots))


def wants_anything(item: Item) -> Hashable:
    return None if item.dotted.is_complete else True


class EarleyPartsOfSpeech(EarleyTextbook):
    """Earley's algorithm as in Jurafsky and Martin (2000).

    Lexical entries are not predicted, but read by the scanner. The goal is a complete start
    category, and the dummy start rule is never completed.
    """

    name = "earley-pos"
    dummy_name = "γ"

    def notes(self) -> Iterator[str]:
        """There is no note on a large lexicon, since this version never predicts entries."""
        return iter(())

    def predictable(self, name: str, position: int) -> list[Rule]:
        return [rule for rule in super().predictable(name, position) if not rule.word]

    @inference(wants_anything)
    def scan(self, item: Item) -> Iterator[Item | Remark]:
        """[i, A → α • B β, k] gives [k, B → w •, k + 1] if the next word w is a B."""
        yield from super().scan(item)
        for word, end in self.words[item.end]:
            for rule in self.rules_beginning(word):
                entry = DottedRule(rule, 1, rule.graph)
                is_wanted = rule.name == item.dotted.next and rule.word
                if is_wanted and item.dotted.wanted.may_become(entry.mother):
                    yield Item(item.end, entry, end)
                elif is_wanted:
                    yield unfit_entry(item.dotted, entry)

    @inference(wants_category, is_complete)
    def complete(self, waiting: Item, found: Item) -> Iterator[Derived | Remark]:
        if waiting.dotted.rule is not self.dummy:
            yield from super().complete(waiting, found)

    def is_goal(self, item: Item) -> bool:
        is_whole = (item.start, item.end) == (0, self.length) and item.dotted.is_complete
        return is_whole and self.start.unifies_with(item.dotted.mother)
