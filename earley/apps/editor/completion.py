"""Suggests what may be written at the cursor.

A letter is put in at the cursor, and the text is scanned. The mention that has this letter then
says what is being written there, and in which category and feature.
"""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from earley.apps.editor.data import (
    Completion,
    Kind,
    Mention,
    Occurrence,
    Passage,
    occurrence_in,
    passage_up_to,
)
from earley.apps.editor.draft import Draft
from earley.apps.editor.navigation import begin_together, features_at, mentions_of, values_at
from earley.apps.editor.passages import passages_of, suite_passages
from earley.apps.editor.positions import composed, span_in_line, split_lines, text_at
from fstruct.changes import Change, Span
from grammar.files.locating import SUFFIXES
from grammar.notation.editing.changes import changed_text
from grammar.notation.reader.hints import USAGE

_MOST_COMPLETIONS = 300
_MOST_CONTINUED = 50
"""So many lines after the cursor are scanned, since its statement may go on there."""
_LETTER = "X"
_LAST_PART_OF_PATH = re.compile(r"""[^\s/"'“„‘‚]*$""")


class _Offer(NamedTuple):
    text: str
    kind: Kind
    detail: str = ""


def completions(draft: Draft, file: str, line: int, column: int) -> list[Completion]:
    """Return what may stand at the cursor in a file of a grammar, best first.

    Each begins with what is typed so far, in any capitals. At most `_MOST_COMPLETIONS` are given.
    """
    text = _with_letter(_around(draft, file, line), line, column)
    typing = _name_with_letter(passages_of(text, file, draft.notation), line, column)
    if typing is None:
        return []
    written = draft.lines(file)[line - 1]
    return _fitting(_offers(draft, typing, written), typing, written, column)


def suite_completions(draft: Draft, text: str, line: int, column: int) -> list[Completion]:
    """Like `completions`, for the suite `text`: words, and in a meaning features and values."""
    lines = split_lines(text)
    typing = _name_with_letter(suite_passages(_with_letter(lines, line, column), ""), line, column)
    if typing is None:
        return []
    offers = _offers(draft, typing, lines[line - 1])
    if typing.mention.kind == "word":
        written = (each.mention.name for each in draft.occurrences("word"))
        words = draft.grammar.words if draft.grammar else set(written)
        offers = (_Offer(word, "word") for word in sorted(words, key=str.casefold))
    return _fitting(offers, typing, lines[line - 1], column)


def _around(draft: Draft, file: str, line: int) -> list[str]:
    """Return the lines of a file, but empty where they do not matter for `line`, to save time."""
    lines, passages = draft.lines(file), draft.passages(file)
    before = passage_up_to(passages, line - 1)
    if before is None or draft.notation not in ("plain", "feature"):
        return lines
    first = max(before.rule, 1)
    if before.paradigm:
        first = next(each.line for each in passages if each.paradigm == before.paradigm)
    return [""] * (first - 1) + lines[first - 1 : line + _MOST_CONTINUED]


def _with_letter(lines: list[str], line: int, column: int) -> str:
    cursor = Span(line, column, line, column)
    return changed_text("\n".join(lines), [Change("", cursor, _LETTER)])


def _name_with_letter(passages: tuple[Passage, ...], line: int, column: int) -> Occurrence | None:
    found = occurrence_in(passages, line, column)
    return found if found and column < found.span.end_column else None


def _fitting(
    offers: Iterable[_Offer], typing: Occurrence, line: str, column: int
) -> list[Completion]:
    """Return the `offers` that begin with what is typed before the cursor."""
    before = line[: column - 1]
    start, stop = typing.mention.start, typing.mention.stop - len(_LETTER)
    if typing.mention.kind == "file":
        start, stop = len(_LAST_PART_OF_PATH.sub("", before)), len(before)
    span = span_in_line(typing.span.line, start, stop)
    typed = composed(before[start:]).casefold()
    fitting: dict[str, Completion] = {}
    for text, kind, detail in offers:
        if text.casefold().startswith(typed) and len(fitting) < _MOST_COMPLETIONS:
            fitting.setdefault(text, Completion(text, kind, span, detail))
    return list(fitting.values())


def _offers(draft: Draft, typing: Occurrence, line: str) -> Iterator[_Offer]:
    """Yield what fits in the place of `typing`. That name itself counts only if it is elsewhere."""
    passage, mention = typing
    kind, path = mention.kind, _named_path(draft, typing)
    lacks_feature = path[-1:] == ("",)
    if draft.notation == "TDL":
        yield from _typed_offers(draft, typing)
    elif kind == "directive":
        yield from (_Offer(f"%{name}", kind, usage) for name, usage in USAGE.items())
    elif kind == "file":
        yield from _files(Path(passage.file), mention.name)
    elif kind == "category":
        yield from _categories(draft, typing)
    elif kind == "paradigm" and not mention.defines:
        yield from _declared(draft, kind, "")
    elif kind in ("macro", "parameter") and not mention.defines:
        form = "{%s}" if line.startswith("{", mention.start) else "@%s"  # in a word, or as a value
        for other in draft.occurrences("parameter"):
            if other.mention.defines and other.passage.paradigm == passage.paradigm:
                yield _Offer(form % other.mention.name, "parameter")
        yield from _declared(draft, "macro", "@")
    elif kind == "feature":
        yield from _features(draft, typing, path)
    elif kind in ("value", "variable"):
        if kind == "value" and lacks_feature:
            yield from _features(draft, typing, path[:-1])
        if kind == "value" and not mention.defines:
            yield from (_Offer(text, "value") for text in values_at(draft, path, typing))
        if not lacks_feature:
            yield from _variables(draft, typing)


def _typed_offers(draft: Draft, typing: Occurrence) -> Iterator[_Offer]:
    """Yield types, features or tags. Those that often follow the same feature come first."""
    passage, mention = typing
    if mention.kind == "tag":
        others = (each for each in passage.mentions if each.kind == "tag" and each != mention)
        yield from (_Offer(f"#{each.name}", "tag", ".".join(each.path[1:])) for each in others)
    elif mention.kind in ("type", "feature") and not mention.defines:
        mentions = mentions_of(draft, mention.kind, typing)
        after_same = Counter(it.name for it in mentions if _feature_of(it) == _feature_of(mention))
        names = {each.name for each in mentions if each.defines or each.kind == "feature"}
        for name in sorted(names, key=lambda name: (-after_same[name], name)):
            yield _Offer(name, mention.kind)


def _feature_of(mention: Mention) -> str:
    """Return the last feature of its path, or "" if that has only a category or a type."""
    return mention.path[-1] if len(mention.path) > 1 else ""


def _named_path(draft: Draft, typing: Occurrence) -> tuple[str, ...]:
    """Return the path of a mention, with a name in the place of an equation's number."""
    path = typing.mention.path
    if not (path and path[0].isdecimal()):
        return path
    names = [it.mention.name for it in _in_same_rule(draft, typing, "category", "word")]
    by_number = {str(number): name for number, name in enumerate(names)}
    return by_number.get(path[0], ""), *path[1:]


def _in_same_rule(draft: Draft, name: Occurrence, *kinds: Kind) -> Iterator[Occurrence]:
    """Yield the names of these kinds in the rule of `name`, and in its equations."""
    for passage in draft.passages(name.passage.file):
        if passage.rule == name.passage.rule:
            yield from (Occurrence(passage, it) for it in passage.mentions if it.kind in kinds)


def _categories(draft: Draft, typing: Occurrence) -> Iterator[_Offer]:
    mentions = mentions_of(draft, "category", typing)
    defined = {each.name for each in mentions if each.defines}
    written: dict[str, str] = {}
    if draft.notation == "BNF":  # there, noun_phrase may be written <noun phrase>
        for each in draft.occurrences("category"):
            written[each.mention.name] = text_at(draft.lines(each.passage.file), each.span)
    for name in sorted(defined):
        yield _Offer(written.get(name, name), "category")
    for name in sorted({each.name for each in mentions} - defined):
        yield _Offer(written.get(name, name), "category", "no rule defines it")


def _declared(draft: Draft, kind: Kind, sign: str) -> Iterator[_Offer]:
    """Yield the macros or the paradigms, each with the rest of its first line."""
    for each in draft.occurrences(kind):
        if each.mention.defines:
            rest = draft.lines(each.passage.file)[each.span.line - 1][each.mention.stop :]
            yield _Offer(sign + each.mention.name, kind, rest.strip().lstrip("= "))


def _features(draft: Draft, typing: Occurrence, path: tuple[str, ...]) -> Iterator[_Offer]:
    """Yield the features that fit at `path`, without those that these brackets have already."""
    mentions = typing.passage.mentions
    index = mentions.index(typing.mention)
    taken = set()
    for side in (reversed(mentions[:index]), mentions[index + 1 :]):
        for each in side:
            if each.kind == "category" or (each.path and each.path[: len(path)] != path):
                break
            if each.kind == "feature" and each.path == path:
                taken.add(each.name)
    for name in features_at(draft, path, typing):
        if name not in taken:
            yield _Offer(name, "feature")


def _variables(draft: Draft, typing: Occurrence) -> Iterator[_Offer]:
    """Yield the variables of the rule. Those that stand under the same feature come first."""
    variables = _in_same_rule(draft, typing, "variable")
    others = [each.mention for each in variables if not begin_together(each, typing)]
    for each in sorted(others, key=lambda each: each.path[-1:] != typing.mention.path[-1:]):
        yield _Offer(f"?{each.name}", "variable", " ".join(each.path).strip())


def _files(including: Path, written: str) -> Iterator[_Offer]:
    with suppress(OSError, ValueError):
        for path in sorted((including.parent / os.path.dirname(written)).iterdir()):
            if path.is_dir() and not path.name.startswith("."):
                yield _Offer(f"{path.name}/", "file")
            elif path.suffix in SUFFIXES and path != including:
                yield _Offer(path.name, "file")
