"""Cuts a sentence into tokens, and strips their affixes to find stems and spelling rules."""

import logging
import re
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from earley.parsing.typed.extra import delphin
from earley.parsing.words.tokens import Match, Sentence, given_tokens
from fstruct import LimitError, Limits, Problem
from grammar import GrammarError
from grammar.rule import Word
from grammar.tdl.contents import TypedContents
from grammar.tdl.spelling import folded

_MARKS = "".join(map(re.escape, '.,;:!?¿¡…"„“”«»()'))
_NAMES_A_FILE = re.compile(r"^(<|>\D)", re.MULTILINE)
_TOKEN = re.compile(rf"[^\s{_MARKS}]+|\S")
JOINT = "\n"  # stands between the tokens of a form that has several; no token has it
_USUAL_MOST_RULES = 20
_MOST_DELETIONS = 3  # rules that shorten one word; without a bound, any letters may be lost
_STEPS_PER_FORM = 50  # the cost of one stripped form, in steps of the chart
_MOST_KEPT = 50_000  # the analyses of so many words are remembered


class Tokenizer:
    def __init__(self, typed: TypedContents, morphology: "Morphology", limits: Limits) -> None:
        self._configuration = typed.configuration
        self._morphology = morphology
        self._limits = limits
        self._repp_text = typed.preprocessor

    def sentence(self, sentence: str | Sequence[str], exact: bool) -> Sentence:
        """See `Parser.parse`. A string is cut by the grammar's REPP file, if it has one."""
        if not isinstance(sentence, str):
            tokens = given_tokens(sentence)
            return self._matched(" ".join(tokens), tokens)
        text = " ".join(unicodedata.normalize("NFC", sentence).split())
        if exact:
            return self._matched(sentence, text.split())
        if self._preprocessor:
            return self._matched(sentence, self._preprocessed(text))
        tokens = []
        for token in text.split():
            pieces = [token] if self._is_word(token) else _TOKEN.findall(token)
            tokens += [p for p in pieces if not re.fullmatch(f"[{_MARKS}]", p) or self._is_word(p)]
        return self._matched(sentence, tokens)

    def _is_word(self, token: str) -> bool:
        return bool(self._morphology.analysis(folded(token)).stems)

    def _matched(self, text: str, tokens: list[str]) -> Sentence:
        """The word of a match is the whole form, with its affixes."""
        forms = [folded(unicodedata.normalize("NFC", token)) for token in tokens]
        if len(tokens) > self._limits.max_sentence_length:
            return Sentence(text, tuple(tokens), ((),) * len(tokens))
        matches: list[tuple[Match, ...]] = []
        for start in range(len(tokens)):
            ends = range(start + 1, min(len(tokens), start + self._morphology.longest_stem) + 1)
            words = ((JOINT.join(forms[start:end]), end) for end in ends)
            matches.append(tuple((Word(word), end) for word, end in words if self._is_word(word)))
        return Sentence(text, tuple(tokens), tuple(matches))

    def _preprocessed(self, text: str) -> list[str]:
        try:
            return [token.form for token in self._preprocessor.tokenize(text).tokens]
        except Exception as error:  # PyDelphin compiles some patterns only now
            raise self._unreadable(error) from None

    @cached_property
    def _preprocessor(self) -> Any:
        """PyDelphin's REPP for the grammar, or None if the grammar names no such file."""
        files = self._configuration.files("preprocessor")
        if not files:
            return None
        repp = delphin("repp", f"reading {Path(files[0]).name}, which cuts sentences into tokens,")
        logging.getLogger("delphin.repp").addHandler(logging.NullHandler())
        active = [Path(name).stem for name in self._configuration.words("preprocessor-modules")]
        try:
            with warnings.catch_warnings(action="ignore"):
                if self._repp_text is None or _NAMES_A_FILE.search(self._repp_text):
                    return repp.REPP.from_file(files[0], active=active)
                return repp.REPP.from_string(re.sub(r"(?m)^[ \t]+(;.*)?$", "", self._repp_text))
        except Exception as error:  # it has no common class for its errors
            raise self._unreadable(error) from None

    def _unreadable(self, error: Exception) -> GrammarError:
        file = self._configuration.files("preprocessor")[0]
        cause = getattr(error, "strerror", None) or error
        hint = "mend it, or give the tokens yourself, with --exact"
        return GrammarError([Problem(file, 0, 0, f"this REPP file cannot be used: {cause}", hint)])


class WordAnalysis(NamedTuple):
    """All the ways to strip the affixes of one word."""

    stems: list[str]  # the forms that have entries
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
        self.entries: dict[str, list[int]] = {}  # the indices of the entries for each stem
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
