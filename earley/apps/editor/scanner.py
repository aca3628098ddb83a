"""Finds the names and signs in one statement, also if it has mistakes or is not finished.

The patterns are the terminals of the reader's own lark grammar. Unlike the reader, the scanner
never fails: it skips what it does not know, and an arrow closes all brackets that are still open.
"""

import re
from functools import cache, lru_cache
from typing import TypeAlias

from lark import Lark, Transformer

from earley.apps.editor.data import FeaturePath, Kind, Mention, OpenBracket, mentions_over
from earley.apps.editor.positions import composed
from fstruct.notation.combining_marks import without_marks
from fstruct.notation.parser import feature_name
from fstruct.values.graph import NAME
from grammar.notation.reader.parser import ESCAPED_WORD, statement_parser
from grammar.notation.reader.rules import EPSILONS

_Slice: TypeAlias = tuple[int, int]
_OTHER_PATTERNS = {
    "COMMENT": r"#[^\n]*",
    "OPEN_WORD": r"""['"‘‚“„][^\n]*""",
    "DIRECTIVE": r"%\s*\w*",
    "SIGNED": r"(?:\+|[-–—−](?!\d+\b))\w+(?:-\w+)*",
    "OTHER": r"\S",
}
# The terminals that are tried at each kind of place, in this order.
_IN_PLAIN_RULE = "COMMENT ARROW PROBABILITY WORD PLAIN_NAME OPEN_WORD OTHER"
_IN_RULE = "COMMENT ARROW PROBABILITY WORD TAG CATEGORY_OPEN NAME OPEN_WORD OTHER"
_IN_GAP = "COMMENT TAG CATEGORY_OPEN NAME OTHER"
_VALUES = "REFERENCE ARROW TAG OPEN STRING VARIABLE MACRO TERM SYMBOL OPEN_WORD OTHER"
_IN_VALUE = f"COMMENT {_VALUES}"
_IN_ENTRY = f"COMMENT ASSIGN FEATURE_REFERENCE SIGNED {_VALUES}"
_NAMED_BY: dict[str, Kind] = {
    "type": "value",
    "feature": "feature",
    "define": "macro",
    "paradigm": "paradigm",
    "use": "paradigm",
}
"""The kind of the name that follows each keyword."""
_NAME_IN_TEXT = re.compile(r"(\{\w+\}|[?@]\w+)")
_PLACEHOLDER = re.compile(r"(\{\w+\})")
_FEATURE_NAME = re.compile(r".*?(?=\s*(?:=|[-–—−]>|→))", re.DOTALL)
_PATH = re.compile(r"<\s*(?:\w[\w-]*\s*)*(?:>|$)")
_FILE_NAME = re.compile(r"""\s*(["'“„‘‚]([^"'“”‘’]*)["'“”‘’]?|[^\s"'#]+)""")
_SIGNS = frozenset("|*+?~/=")


@cache
def _lark(features: bool) -> Lark:
    return statement_parser(features, False, False, Transformer())


@cache
def _pattern(terminals: str, escapes: bool) -> re.Pattern[str]:
    """Return a pattern for the first of these terminals that fits. Its group has that name."""

    def pattern_of(name: str) -> str:
        if escapes and name == "WORD":
            return ESCAPED_WORD
        lark = _lark(name != "PLAIN_NAME")
        return _OTHER_PATTERNS.get(name) or lark.get_terminal(name).pattern.to_regexp()

    return re.compile("|".join(f"(?P<{name}>{pattern_of(name)})" for name in terminals.split()))


@lru_cache(maxsize=1 << 16)
def scan(text: str, features: bool, parameters: tuple[str, ...] = ()) -> tuple[Mention, ...]:
    """Return the mentions in one statement. `parameters` are those of the paradigm around it."""
    scanner = _Scanner(text, features, parameters, escapes=False)
    if scanner.has_open_quote and ("\\'" in text or '\\"' in text):
        scanner = _Scanner(text, features, parameters, escapes=True)
    return tuple(scanner.mentions)


class _Scanner:
    def __init__(self, text: str, features: bool, parameters: tuple[str, ...], escapes: bool):
        self.mentions: list[Mention] = []
        self.has_open_quote = False
        self._text = text
        self._features = features
        self._parameters = parameters
        self._escapes = escapes
        self._has_several_lines = "\n" in text
        self._code = without_marks(text)
        """The text with a letter for each combining mark, so that the patterns fit."""
        self._at = len(text) - len(text.lstrip().lstrip("\ufeff\u200b").lstrip())
        self._outside = _IN_RULE if features else _IN_PLAIN_RULE
        """The terminals that can stand outside of brackets."""
        self._open: list[OpenBracket] = []
        self._path: FeaturePath = ()  # the path of the next value
        self._last = ""  # the last sign, if nothing has followed it
        self._is_mother = False
        self._use = ""  # in a `%use`: "%" and the paradigm's name
        self._argument_number = 0
        if self._code.startswith("%", self._at):
            self._directive()
        elif features and self._code.startswith("<", self._at):
            self._equation()
        else:
            self._is_mother = True
        while self._step():
            pass

    def _add(
        self,
        span: _Slice,
        kind: Kind,
        name: str | None = None,
        path: FeaturePath = (),
        defines: bool = False,
    ) -> None:
        name = self._text[span[0] : span[1]] if name is None else name
        if self._has_several_lines:
            self.mentions += mentions_over(self._text, *span, kind, name, path, defines)
        elif span[0] < span[1]:
            self.mentions.append(Mention(0, *span, kind, composed(name), path, defines))

    def _take(self, pattern: str | re.Pattern[str]) -> re.Match[str] | None:
        """Match `pattern` at the current place, and go past it."""
        if match := re.compile(pattern).match(self._code, self._at):
            self._at = match.end()
        return match

    def _directive(self) -> None:
        sign = self._take(_OTHER_PATTERNS["DIRECTIVE"])
        assert sign
        keyword = sign[0][1:].strip()
        self._add(sign.span(), "directive", keyword)
        if keyword in ("include", "lexicon") and (file := self._take(_FILE_NAME)):
            name = self._text[slice(*file.span(1 if file[2] is None else 2))]
            self._add(file.span(1), "file" if keyword == "include" else "word", name)
        elif keyword == "show":
            while item := self._take(r"[\s,]*(?:([^\s,:#]+):)?([^\s,:#]+)"):
                if item[1]:
                    self._add(item.span(1), "category")
                self._add(item.span(2), "feature", path=(item[1] or "",))
        elif keyword in _NAMED_BY and (named := self._take(r"\s*([^\s=(#]+)")):
            self._declaration(keyword, named.span(1))

    def _declaration(self, keyword: str, span: _Slice) -> None:
        kind, name = _NAMED_BY[keyword], self._text[span[0] : span[1]]
        name = feature_name(name) if keyword == "feature" else name
        self._add(span, kind, name, defines=keyword != "use")
        self._outside = _IN_VALUE
        if keyword == "paradigm":
            while parameter := self._take(r"[\s(,]*(\w+(?:-\w+)*)"):
                self._add(parameter.span(1), "parameter", defines=True)
        elif keyword == "use":
            self._use, self._path = f"%{name}", (f"%{name}", "0")
            self._take(r"\s*\(")
        elif keyword == "feature":
            self._path = ("", name)
        elif keyword == "define":
            self._path = (f"@{name}",)

    def _equation(self) -> None:
        self._outside = _IN_VALUE
        self._path = self._take_path()
        if sign := self._take(r"\s*(=)\s*"):
            self._add(sign.span(1), "operator", "")
            words = _PATH.match(self._code, self._at)
            # One word in lower case is more probably a term, such as <john>.
            if words and not (words[0].islower() and words[0][1:-1].isidentifier()):
                self._take_path()

    def _take_path(self) -> tuple[str, ...]:
        path: FeaturePath = ()
        self._take("<")
        while step := self._take(r"\s*([^\s<>=#]+)"):
            name = self._text[step.start(1) : step.end(1)]
            first: Kind = "number" if name.isdecimal() else "category"
            self._add(step.span(1), "feature" if path else first, feature_name(name), path)
            path += (feature_name(name),)
        self._take(r"\s*>")
        return path

    def _step(self) -> bool:
        """Take the next token. Return whether there was one."""
        terminals = self._outside
        if self._open:
            is_entry = self._open[-1].sign == "[" and self._last in ("[", ",")
            terminals = _IN_ENTRY if is_entry else _IN_VALUE
        if self._last == "/" and self._features:
            terminals = _IN_GAP
        token = _pattern(terminals, self._escapes).search(self._code, self._at)
        if token is None:
            return False
        self._at = token.end()
        self._last = ""
        span, terminal = token.span(), token.lastgroup
        text = self._text[token.start() : token.end()]
        match terminal:
            case "OTHER":
                self._sign(text, span)
            case "NAME" | "PLAIN_NAME":
                self._category(text, span)
            case "OPEN" | "CATEGORY_OPEN":
                self._structure(text[:-1], span[0])
            case "ASSIGN" | "FEATURE_REFERENCE" | "SIGNED":
                self._feature(terminal, text, span)
            case "SYMBOL":
                self._symbol(text, span, terminals is _IN_ENTRY)
            case "VARIABLE" | "MACRO":
                self._signed_name(text, span)
            case "WORD" | "STRING" | "OPEN_WORD":
                self._quoted(terminal, text, span, terminals in (_IN_ENTRY, _IN_VALUE))
            case "TERM":
                self._with_names_inside(span, "term", _NAME_IN_TEXT)
            case "TAG" | "REFERENCE":
                self._add(span, "tag", text[text.index("(") + 1 : -1], defines=terminal == "TAG")
            case "ARROW":
                self._add(span, "operator", "")
                self._open.clear()
                self._path = ()
                self._is_mother = False
            case _:
                self._add(span, "comment" if terminal == "COMMENT" else "number", "")
        return True

    def _sign(self, sign: str, span: _Slice) -> None:
        self._last = sign
        if sign in "({" and (self._open or self._outside is _IN_VALUE):
            self._open.append(OpenBracket(sign, self._path))
        elif sign in ")}" and self._open and self._open[-1].sign != "[":
            self._open.pop()
        elif sign == "]" and self._open:
            self._open.pop()
            self._path = (*self._open[-1].path, "") if self._open else ()
        elif sign == "," and self._open and self._open[-1].sign == "[":
            self._path = (*self._open[-1].path, "")
        elif sign == "," and self._use and not self._open:
            self._argument_number += 1
            self._path = (self._use, str(self._argument_number))
        elif sign in _SIGNS:
            self._add(span, "operator", "")

    def _category(self, name: str, span: _Slice) -> None:
        if name[0] == "?":
            self._signed_name(name, span)
        elif name in EPSILONS:
            self._add(span, "word", "")
        else:
            self._add(span, "category", defines=self._is_mother)
        self._is_mother = False

    def _structure(self, name: str, start: int) -> None:
        if name:
            self._category(name, (start, start + len(name)))
        path = (name,) if name and name[0] != "?" else self._path or ("",)
        self._open.append(OpenBracket("[", path))
        self._path = (*path, "")
        self._last = "["

    def _feature(self, terminal: str, text: str, span: _Slice) -> None:
        start, stop = span
        if terminal == "SIGNED":
            self._add((start, start + 1), "operator", "")
            start, name = start + 1, text[1:]
        else:
            name = _FEATURE_NAME.findall(text)[0]
        path = self._open[-1].path
        self._add((start, start + len(name)), "feature", feature_name(name), path)
        self._path = (*path, feature_name(name))
        if terminal == "FEATURE_REFERENCE":
            self._at = start + len(name)
        elif terminal == "ASSIGN":
            self._add((stop - 1, stop), "operator", "")
            self._last = "/" if name == "*slash*" else "="

    def _symbol(self, text: str, span: _Slice, is_entry: bool) -> None:
        if is_entry and len(self._path) == 2 and self._path[0][:1] not in ("@", "%"):
            self._add(span, "feature", path=self._path[:-1])  # it still lacks its value
        else:
            self._add(span, "category" if self._path[-1:] == (NAME,) else "value", path=self._path)

    def _signed_name(self, text: str, span: _Slice) -> None:
        name = text.strip("?@{}")
        if text[0] == "?":
            self._add(span, "variable", name, self._path)
        elif text[0] == "{" or name in self._parameters:
            self._add(span, "parameter", name, self._path)
        else:
            self._add(span, "macro", name, self._path)

    def _quoted(self, terminal: str, text: str, span: _Slice, is_value: bool) -> None:
        self.has_open_quote |= terminal == "OPEN_WORD"
        is_argument = self._use and not self._open
        kind: Kind = "value" if is_value and not is_argument else "word"
        if self._parameters and _PLACEHOLDER.search(text):
            self._with_names_inside(span, kind, _PLACEHOLDER)
        else:
            name = text[1:] if terminal == "OPEN_WORD" else text.lstrip("uUrR")[1:-1]
            name = re.sub(r"""\\(['"\\])""", r"\1", name) if self._escapes else name
            self._add(span, kind, name, self._path if is_value else ())

    def _with_names_inside(self, span: _Slice, kind: Kind, names: re.Pattern[str]) -> None:
        """Add a word or a term, in parts: each variable, macro and parameter in it is one."""
        start = span[0]
        for index, part in enumerate(names.split(self._code[start : span[1]])):
            stop = start + len(part)
            is_name = index % 2 == 1  # `split` puts the matches at the odd indices
            if is_name and (self._parameters or part[0] != "{"):
                self._signed_name(self._text[start:stop], (start, stop))
            else:
                self._add((start, stop), kind, "")
            start = stop
