"""Finds the names and signs in TDL, with the terminals of its lark grammar.

The name of a type is kept in lower case, and that of a feature in upper case, since TDL ignores
the difference. An instance (a rule, an entry or a root) has the kind "category".
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path

from lark import Transformer

from earley.apps.editor.data import Kind
from earley.apps.editor.mentions import Mention, OpenBracket, Passage, mentions_over
from fstruct.notation.lark_parsers import lalr_parser
from grammar import GrammarError
from grammar.files.typed import typed_path
from grammar.tdl import parser
from grammar.tdl.configuration import AceConfiguration, is_configuration
from grammar.tdl.statements import statement_spans, without_comments

INSTANCES = "instance"
"""The path of an included file has this if the file holds instances."""
_INCLUDE = re.compile(r':include\s*"([^"\n]*)"', re.IGNORECASE)
_OTHER_KINDS: dict[str, Kind] = {"AFFIX": "term", "LETTER_SET": "term", "SYMBOL": "value"}


def typed_includes(text: str, file: str) -> list[str]:
    """Return the paths of the TDL files that a configuration names, or that `text` includes."""
    if not is_configuration(text):
        names = _INCLUDE.findall(without_comments(text)) if _INCLUDE.search(text) else []
        return [typed_path(file, name) for name in names]
    with suppress(GrammarError):
        settings = AceConfiguration(file, text)
        return settings.files("grammar-top") + settings.files("parse-node-labels")
    return []


def typed_passages(lines: list[str], file: str, has_instances: bool) -> Iterator[Passage]:
    """Yield the passages of a file. `has_instances` says what it holds outside of `:begin`."""
    text = "\n".join(lines).replace("\ufeff", " ")
    code = without_comments(text)
    is_settings = is_configuration(text)
    environments = [has_instances]
    for line, start, stop in statement_spans(code):
        statement = code[start:stop].rstrip()
        if mentions := _scan(statement, environments[-1], is_settings):
            passage = Passage(file, line, mentions, line)
            yield passage
            if passage.directive == "begin":
                environments.append(":instance" in statement.lower())
            elif passage.directive == "end" and len(environments) > 1:
                environments.pop()
    for line, (whole, bare) in enumerate(zip(text.split("\n"), code.split("\n"), strict=True), 1):
        if whole != bare:
            blanked = [at for at, character in enumerate(whole) if character != bare[at]]
            start, stop = blanked[0], blanked[-1] + 1
            if bare[start:stop].isspace():  # a comment on each side of some code gets no colour
                yield Passage(file, line, (Mention(0, start, stop, "comment"),))


@cache
def _tokens() -> re.Pattern[str]:
    lark = lalr_parser([Path(parser.__file__).with_name("tdl.lark")], "statements", Transformer())
    names = ("AFFIX", "LETTER_SET", "STRING", "TAG", "SYMBOL", "NAME")
    groups = [f"(?P<{name}>{lark.get_terminal(name).pattern.to_regexp()})" for name in names]
    return re.compile("|".join([r"(?P<KEYWORD>:[a-zA-Z]+)|(?P<IS>:\s*[=+<])", *groups, r"\S"]))


@lru_cache(maxsize=1 << 16)
def _scan(text: str, is_instance: bool, is_setting: bool) -> tuple[Mention, ...]:
    """Return the mentions in one statement. A path begins with the name that it defines."""
    mentions: list[Mention] = []
    path: tuple[str, ...] = ()
    outer: list[OpenBracket] = []
    keyword = last = ""
    for token in _tokens().finditer(text):
        terminal, written = token.lastgroup or "", token[0]
        kind = _OTHER_KINDS.get(terminal, "operator")
        name = ""
        own_path = path
        is_in_structure = bool(outer) and outer[-1].sign == "["
        is_defined = terminal == "NAME" and not (mentions or is_setting)
        if terminal == "KEYWORD":
            kind, name = "directive", written[1:].lower()
            keyword = keyword or name
        elif terminal == "STRING" and keyword == "include":
            kind, name = "file", written[1:-1]
            own_path = (INSTANCES,) if is_instance else ()
        elif terminal == "STRING":
            kind, name = "word", "" if is_setting else written[1:-1]
        elif terminal == "TAG":
            kind, name = "tag", written[1:].lower()
        elif terminal == "NAME" and (keyword or is_setting):
            kind = "value" if mentions else "directive"
        elif is_defined:
            kind, name = "category" if is_instance else "type", written.lower()
            path = (name,)
        elif terminal == "NAME" and is_in_structure and last in ("[", ",", "."):
            kind, name = "feature", written.upper()
            path += (name,)
        elif terminal == "NAME":
            kind, name = "type", written.lower()
        elif written in ("[", "<"):
            outer.append(OpenBracket(written, path))
            if written == "<":
                path += ("FIRST",)
        elif written in ("]", ">") and outer:
            path = outer.pop().path
        elif written == "," and is_in_structure:
            path = outer[-1].path
        last = written
        if terminal or written == "&":
            mentions += mentions_over(text, *token.span(), kind, name, own_path, is_defined)
    return tuple(mentions)
