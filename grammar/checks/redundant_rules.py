"""Rules that are written twice, and empty rules that a stray bar has made."""

import re
from collections.abc import Iterator
from dataclasses import replace

from fstruct.changes import Change, Fix, Span
from grammar.checks.findings import Excerpt, Finding, finding
from grammar.grammar import Grammar
from grammar.rule import Rule

_NOTHING = re.compile(r"\s*(?=[|#]|$)")


def duplicates(grammar: Grammar) -> Iterator[Finding]:
    seen: dict[tuple[object, ...], Rule] = {}
    for rule in grammar.rules:
        first = seen.setdefault((rule.name, rule.body, None if rule.is_plain else rule.graph), rule)
        if first is not rule and first.source != rule.source:
            message = f"this repeats the rule at {first.source.place}"
            found = finding("warning", "duplicate", rule.source, message, "remove one of them")
            if _is_alone_in_its_line(rule) and not grammar.dialect:
                removal = Change(rule.file, Span(rule.line, 1, rule.line + 1, 1), "")
                found = replace(found, fixes=(Fix("Remove this rule", (removal,)),))
            yield found


def _is_alone_in_its_line(rule: Rule) -> bool:
    """A rule with equations has no `stop`, and a pattern stands for several rules."""
    source = rule.source
    if source.kind != "written" or rule.origin or "\n" in source.statement.text:
        return False
    return source.start == source.head and source.stop >= len(source.statement.text)


def stray_bars(grammar: Grammar) -> Iterator[Finding]:
    """Report a bar with nothing beside it.

    It makes an empty rule, which is seldom intended unless it ends a recursion: `A -> 'a' A |`.
    """
    recursive = {rule.source.statement for rule in grammar.rules if rule.name in rule.body}
    for rule in grammar.rules:
        source = rule.source
        if rule.as_written.body or source.kind != "written" or source.statement in recursive:
            continue
        text = source.statement.text
        if blank := _NOTHING.match(text, source.start, source.stop or len(text)):
            offset = blank.end() if source.start == source.head else source.start - 1
            if text.startswith("|", offset):
                bar = Excerpt(offset, "|", is_certain=not grammar.dialect)
                message = f"this bar makes an empty rule, so {rule.name} can be left out"
                hint = "remove the bar; or write ε beside it, if that is intended"
                fix = bar.replaced("", 'Remove this "|"')
                yield finding("warning", "stray-bar", source, message, hint, bar, fix)
