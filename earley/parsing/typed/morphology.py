"""Strips the affixes of a word, to find its stems and the spelling rules that lead from them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fstruct import LimitError, Limits
from grammar.rule import Word
from grammar.tdl.contents import TypedContents

JOINT = "\n"
"""Stands between the tokens of a form that has several. No token has it."""
_USUAL_MOST_RULES = 20
_MOST_DELETIONS = 3
"""So many rules may shorten one word. Any word could have lost any number of letters."""
_STEPS_PER_FORM = 50
"""The cost of one stripped form, in steps of the chart."""
_MOST_KEPT = 50_000
"""The analyses of so many words are remembered."""


class WordAnalysis(NamedTuple):
    """All the ways to strip the affixes of one word."""

    stems: list[str]
    """The forms that have entries."""
    steps: dict[str, list[tuple[int, str]]]
    """For each form that stripping has left: a rule, and the form that this rule spells from it."""

    def rules_from(self, form: str) -> tuple[int, ...]:
        """Return the fewest spelling rules that lead from `form` to the word, in their order."""
        word = next(iter(self.steps))
        rules = []
        while form != word:
            rule, form = self.steps[form][0]
            rules.append(rule)
        return tuple(rules)


class Morphology:
    def __init__(self, typed: TypedContents, limits: Limits) -> None:
        self._most_forms = limits.max_chart_size // _STEPS_PER_FORM + 1
        self._rules = typed.rules
        self.entries: dict[str, list[int]] = {}
        """The indices of the entries for each stem."""
        for index, rule in enumerate(typed.rules):
            if rule.is_entry:
                stem = JOINT.join(word.text for word in rule.body if isinstance(word, Word))
                self.entries.setdefault(stem, []).append(index)
        self.longest_stem = max((stem.count(JOINT) + 1 for stem in self.entries), default=1)
        self.spelling_rules = [index for index, rule in enumerate(typed.rules) if rule.affixes]
        self._affixes = [(at, each) for at, rule in enumerate(typed.rules) for each in rule.affixes]
        lexical = {
            rule.identifier.lower(): index
            for index, rule in enumerate(typed.rules)
            if rule.is_lexical and not rule.is_entry
        }
        self._irregular: dict[str, list[tuple[int, str]]] = {}
        self._irregular_forms: dict[tuple[int, str], list[str]] = {}
        for form, name, stem, _ in typed.irregular_forms:
            self._irregular.setdefault(form, []).append((lexical[name], stem))
            self._irregular_forms.setdefault((lexical[name], stem), []).append(form)
        self._most_rules = typed.configuration.number("ortho-max-rules", _USUAL_MOST_RULES)
        self._known: dict[str, WordAnalysis] = {}

    def analysis(self, word: str) -> WordAnalysis:
        """`word` is in lower case. Raises `LimitError`."""
        if (known := self._known.get(word)) is None:
            if len(self._known) > _MOST_KEPT:
                self._known.clear()
            known = self._known[word] = self._analyse(word)
        return known

    def _analyse(self, word: str) -> WordAnalysis:
        steps: dict[str, list[tuple[int, str]]] = {word: []}
        queue = [(word, 0, 0)]
        for form, depth, deletions in queue:
            if depth >= self._most_rules:
                break
            for rule, stem in dict.fromkeys(self._stripped(form)):
                more = deletions + 1 if len(stem) > len(form) else deletions
                if stem not in steps and more <= _MOST_DELETIONS:
                    steps[stem] = []
                    queue.append((stem, depth + 1, more))
                if stem in steps:
                    steps[stem].append((rule, form))
                if len(steps) > self._most_forms:
                    last = self._rules[rule]
                    reason = f'with {last.identifier}, "{word}" has over {self._most_forms} stems'
                    raise LimitError("max_chart_size", reason).at(last.source)
        return WordAnalysis([form for form in steps if form in self.entries], steps)

    def _stripped(self, form: str) -> Iterator[tuple[int, str]]:
        """A stem that has an irregular form for a rule has no regular one."""
        yield from self._irregular.get(form, ())
        for rule, affix in self._affixes:
            for stem in affix.stems(form):
                if (rule, stem) not in self._irregular_forms:
                    yield rule, stem

    def spelt(self, stem: str, rules: Sequence[int]) -> str | None:
        """Return the form that these spelling rules make of `stem`, or None if one does not fit.

        Of the pairs of a rule, the last that fits is taken: grammars put the special cases last.
        """
        for rule in rules:
            regular = [form for affix in self._rules[rule].affixes for form in affix.forms(stem)]
            forms = self._irregular_forms.get((rule, stem)) or regular
            if not forms:
                return None
            stem = forms[-1]
        return stem
