"""Cuts a sentence into the tokens of a typed grammar, and finds the words among them."""

import logging
import re
import unicodedata
import warnings
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from earley.parsing.typed.extra import delphin
from earley.parsing.typed.morphology import JOINT, Morphology
from earley.parsing.words.tokens import Match, Sentence, given_tokens
from fstruct import Limits, Problem
from grammar import GrammarError
from grammar.rule import Word
from grammar.tdl.contents import TypedContents
from grammar.tdl.spelling import folded

_MARKS = "".join(map(re.escape, '.,;:!?¿¡…"„“”«»()'))
_NAMES_A_FILE = re.compile(r"^(<|>\D)", re.MULTILINE)
_TOKEN = re.compile(rf"[^\s{_MARKS}]+|\S")


class Tokenizer:
    def __init__(self, typed: TypedContents, morphology: Morphology, limits: Limits) -> None:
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
