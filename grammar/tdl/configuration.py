"""Finds the configuration of a typed grammar, and reads it. It has the format of the parser ACE."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from fstruct.errors import NotationError, Problem
from fstruct.notation.hints import with_closest
from fstruct.values.graph import Path as FeaturePath
from grammar.errors import GrammarError
from grammar.tdl.statements import without_comments

_VALUE = r'"[^"\n]*"|(?:[^\s".]|\.(?=\S))+'
_SETTING = re.compile(rf"\s*([\w-]+)\s*:=((?:\s*(?![\w-]+\s*:=)(?:{_VALUE}))*+)\s*\.")
_INCLUDE = re.compile(r'\s*:include\s*"([^"\n]*)"\s*\.')
_DEFAULTS = {
    "orth-path": ["STEM"],
    "parsing-roots": ["root"],
    "semantics-path": ["SYNSEM", "LOCAL", "CONT"],
    "label-path": ["LABEL-NAME"],
    "deleted-daughters": ["ARGS", "HEAD-DTR", "NON-HEAD-DTR", "DTR"],
    "parsing-packing-restrictor": ["STEM", "RELS", "HCONS"],
    "invent-ltop": ["yes"],
}
"""The settings of a grammar that is one file. They are those of the Grammar Matrix."""
_ALWAYS = ("orth-path", "parsing-roots", "semantics-path", "label-path")
"""These defaults also hold where a configuration leaves them out."""


class AceConfiguration:
    """The settings of a typed grammar. Each is a list of words."""

    def __init__(self, file: str, text: str) -> None:
        """Read `text`. If it is no configuration, but the grammar itself, take the defaults."""
        self.file = file
        self._text = text
        self.is_given = is_configuration(text)
        self._offsets: dict[str, int] = {}
        if not self.is_given:
            self._values = dict(_DEFAULTS)
            return
        self._values = {name: _DEFAULTS[name] for name in _ALWAYS}
        code = without_comments(text).rstrip()
        offset = 0
        while setting := _SETTING.match(code, offset):
            name = setting[1].lower()
            words = re.findall(_VALUE, setting[2])
            self._values[name] = [word.strip('",') for word in words if word != ","]
            self._offsets[name] = setting.start(1)
            offset = setting.end()
        if rest := code[offset:].lstrip():
            message, hint = "this setting cannot be read", "write it as: name := value."
            if _INCLUDE.match(rest):
                message, hint = "a configuration cannot include another", "copy its settings here"
            mistake = NotationError(len(code) - len(rest), message, hint)
            raise GrammarError([mistake.located(self._text, self.file)])

    def words(self, name: str) -> list[str]:
        return self._values.get(name, [])

    def features(self, name: str) -> FeaturePath:
        """Return a setting that is a path, or a list of features."""
        return tuple(part for word in self.words(name) for part in word.upper().split("."))

    def is_on(self, name: str) -> bool:
        return [word.lower() for word in self.words(name)] in (["yes"], ["true"], ["enabled"])

    def number(self, name: str, default: int) -> int:
        (word, *_) = self.words(name) or [str(default)]
        if not re.fullmatch(r"[0-9]{1,9}", word):
            raise GrammarError([self.problem(name, f"{name} must be a number")])
        return int(word)

    def files(self, name: str) -> list[str]:
        """Return the files that a setting names. They are relative to the configuration."""
        return [os.path.normpath(Path(self.file).parent / word) for word in self.words(name)]

    def problem(self, name: str, message: str, hint: str = "", *, code: str = "syntax") -> Problem:
        """Return a problem at the setting `name`, or for the whole file if it is not set."""
        if name not in self._offsets:
            return Problem(self.file, 0, 0, message, hint, code=code)
        mistake = NotationError(self._offsets[name], message, hint, code=code)
        return mistake.located(self._text, self.file)

    def undefined_root(self, name: str, known: Iterable[str]) -> Problem:
        message, hint = f"the root {name} is not defined", 'define it after ":begin :instance."'
        offset = self._offsets.get("parsing-roots", 0)
        mistake = NotationError(offset, message, hint, code="undefined-root")
        mistake = with_closest(mistake, name, known)
        if "parsing-roots" not in self._offsets:
            return self.problem("parsing-roots", message, mistake.hint, code=mistake.code)
        return mistake.located(self._text, self.file)

    def list_type(self, usual: str, defined: Mapping[str, object]) -> str:
        """Return the name of a type for lists: the one that is set, or `usual`, or `*usual*`."""
        starred = f"*{usual}*"
        default = starred if starred in defined and usual not in defined else usual
        return (self.words(f"{usual}-type") or [default])[0].lower()


def is_configuration(text: str) -> bool:
    pattern = r"^[ \t]*(grammar-top|parsing-roots|orth-path)\s*:="
    return bool(re.search(pattern, text, re.MULTILINE | re.IGNORECASE))
