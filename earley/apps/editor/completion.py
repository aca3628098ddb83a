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

from earley.apps.editor.data import Completion, Kind, TextRange
from earley.apps.editor.draft import Draft
from earley.apps.editor.mentions import Occurrence, Passage, occurrence_in, passage_up_to
from earley.apps.editor.passages import passages_of
from earley.apps.editor.positions import composed, split_lines
from earley.apps.editor.suite_text import suite_passages
from earley.apps.editor.usage import features_at, mentions_of, values_at
from grammar.files.bundled import SUFFIXES
from grammar.notation.reader.hints import USAGE

MOST_COMPLETIONS = 300
_MOST_CONTINUED = 50
_LETTER = "X"

_Offer = tuple[str, Kind, str]
"""The text, the kind and the detail of a completion."""


def completions(draft: Draft, file: str, line: int, column: int) -> list[Completion]:
    """Return what may stand at the cursor in a file of a grammar, best first.

    Each begins with what is typed so far, in any capitals. At most `MOST_COMPLETIONS` are given.
    """
    lines = draft.lines(file)
    text = _with_letter(_around(draft, file, line), line, column)
    probe = passages_of(text, file, draft.spelling)
    if (found := _being_written(probe, line, column)) is None:
        return []
    return _fitting(_offers(draft, found, lines[line]), found, lines[line], column)


def suite_completions(draft: Draft, text: str, line: int, column: int) -> list[Completion]:
    """Like `completions`, for the suite `text`: words, and in a meaning features and values."""
    lines = split_lines(text)
    probe = suite_passages(_with_letter(lines, line, column), "")
    if (found := _being_written(probe, line, column)) is None:
        return []
    if found.mention.kind != "word":
        return _fitting(_offers(draft, found, lines[line]), found, lines[line], column)
    written = (each.mention.name for each in draft.occurrences("word"))
    words = sorted(draft.grammar.words if draft.grammar else set(written), key=str.casefold)
    return _fitting(((word, "word", "") for word in words), found, lines[line], column)


def _around(draft: Draft, file: str, line: int) -> list[str]:
    """Return the lines of a file, but empty where they do not matter for `line`, to save time."""
    lines, passages = draft.lines(file), draft.passages(file)
    before = passage_up_to(passages, line - 1)
    if before is None or draft.spelling not in ("plain", "feature"):
        return lines
    first = max(before.rule, 0)
    if before.paradigm:
        first = next(each.line for each in passages if each.paradigm == before.paradigm)
    return [""] * first + lines[first : line + _MOST_CONTINUED]


def _with_letter(lines: list[str], line: int, column: int) -> str:
    changed = [text[:column] + _LETTER + text[column:] for text in lines[line : line + 1]]
    return "\n".join(lines[:line] + changed + lines[line + 1 :])


def _being_written(passages: tuple[Passage, ...], line: int, column: int) -> Occurrence | None:
    found = occurrence_in(passages, line, column)
    return found if found and column < found.mention.stop else None


def _fitting(
    offers: Iterable[_Offer], found: Occurrence, line: str, column: int
) -> list[Completion]:
    start, stop = found.mention.start, found.mention.stop - len(_LETTER)
    if found.mention.kind == "file":
        start = len(re.sub(r"""[^\s/"'“„‘‚]*$""", "", line[:column]))
        stop = column
    place = TextRange.in_line(found.range.line, start, stop)
    typed = composed(line[start:column]).casefold()
    fitting: dict[str, Completion] = {}
    for text, kind, detail in offers:
        if text.casefold().startswith(typed) and len(fitting) < MOST_COMPLETIONS:
            fitting.setdefault(text, Completion(text, kind, place, detail))
    return list(fitting.values())


def _offers(draft: Draft, found: Occurrence, line: str) -> Iterator[_Offer]:
    passage, mention = found
    kind, path = mention.kind, _named_path(draft, found)
    # The name that is being typed is no suggestion, unless it also stands elsewhere.
    here = passage.file, found.range.line, mention.start
    if draft.spelling == "TDL":
        yield from _typed_offers(draft, found, here)
        return
    if kind == "directive":
        yield from ((f"%{name}", kind, usage) for name, usage in USAGE.items())
    elif kind == "file":
        yield from _files(Path(passage.file), mention.name)
    elif kind == "category":
        yield from _categories(draft, here)
    elif kind == "paradigm" and not mention.defines:
        yield from _declared(draft, kind, "")
    elif kind in ("macro", "parameter") and not mention.defines:
        form = "{{{}}}" if line[mention.start : mention.start + 1] == "{" else "@{}"
        for each in draft.occurrences("parameter"):
            if each.mention.defines and each.passage.paradigm == passage.paradigm:
                yield form.format(each.mention.name), "parameter", ""
        yield from _declared(draft, "macro", "@")
    if kind == "feature" or (kind == "value" and path[-1:] == ("",)):
        yield from _features(draft, found, path if kind == "feature" else path[:-1], here)
    if kind == "value" and not mention.defines:
        yield from ((text, "value", "") for text in values_at(draft, path, here))
    if kind in ("variable", "value") and path[-1:] != ("",):
        yield from _variables(draft, found, here)


def _typed_offers(draft: Draft, found: Occurrence, here: tuple[str, int, int]) -> Iterator[_Offer]:
    """Yield types, features or tags. Those that often follow the same feature come first."""
    passage, mention = found
    if mention.kind == "tag":
        others = (each for each in passage.mentions if each.kind == "tag" and each != mention)
        yield from ((f"#{each.name}", "tag", ".".join(each.path[1:])) for each in others)
    elif mention.kind in ("type", "feature") and not mention.defines:
        mentions = mentions_of(draft, mention.kind, here)
        near = Counter(
            each.name for each in mentions if each.path[1:][-1:] == mention.path[1:][-1:]
        )
        names = {each.name for each in mentions if each.defines or each.kind == "feature"}
        for name in sorted(names, key=lambda name: (-near[name], name)):
            yield name, mention.kind, ""


def _named_path(draft: Draft, found: Occurrence) -> tuple[str, ...]:
    """Return the path of a mention, with a name in the place of an equation's number."""
    path = found.mention.path
    if path and path[0].isdecimal():
        rules = (p for p in draft.passages(found.passage.file) if p.line == found.passage.rule)
        names = [m.name for rule in rules for m in rule.mentions if m.kind in ("category", "word")]
        return (
            dict(zip(map(str, range(len(names))), names, strict=True)).get(path[0], ""),
            *path[1:],
        )
    return path


def _categories(draft: Draft, here: tuple[str, int, int]) -> Iterator[_Offer]:
    mentions = mentions_of(draft, "category", here)
    defined, spellings = {each.name for each in mentions if each.defines}, dict[str, str]()
    for found in draft.occurrences("category") if draft.spelling == "BNF" else ():
        line, start, _, stop = found.range
        spellings[found.mention.name] = draft.lines(found.passage.file)[line][start:stop]
    for name in sorted(defined) + sorted({each.name for each in mentions} - defined):
        yield spellings.get(name, name), "category", "" if name in defined else "no rule defines it"


def _declared(draft: Draft, kind: Kind, sign: str) -> Iterator[_Offer]:
    for passage, mention in draft.occurrences(kind):
        if mention.defines:
            rest = draft.lines(passage.file)[passage.line + mention.row][mention.stop :]
            yield sign + mention.name, kind, rest.strip().lstrip("= ")


def _features(
    draft: Draft, found: Occurrence, path: tuple[str, ...], here: tuple[str, int, int]
) -> Iterator[_Offer]:
    """Yield the features that fit at `path`, without those that these brackets have already."""
    mentions, taken = found.passage.mentions, set[str]()
    index = mentions.index(found.mention)
    for side in (reversed(mentions[:index]), mentions[index + 1 :]):
        for each in side:
            if each.kind == "category" or (each.path and each.path[: len(path)] != path):
                break
            taken |= {each.name} if each.kind == "feature" and each.path == path else set()
    yield from (
        (name, "feature", "") for name in features_at(draft, path, here) if name not in taken
    )


def _variables(draft: Draft, found: Occurrence, here: tuple[str, int, int]) -> Iterator[_Offer]:
    """Yield the variables of the rule. Those that stand under the same feature come first."""
    others = [
        mention
        for passage in draft.passages(found.passage.file)
        if passage.rule == found.passage.rule
        for mention in passage.mentions
        if mention.kind == "variable"
        and (passage.file, passage.line + mention.row, mention.start) != here
    ]
    for each in sorted(others, key=lambda each: each.path[-1:] != found.mention.path[-1:]):
        yield f"?{each.name}", "variable", " ".join(each.path).strip()


def _files(including: Path, written: str) -> Iterator[_Offer]:
    with suppress(OSError, ValueError):
        for path in sorted((including.parent / os.path.dirname(written)).iterdir()):
            if path.is_dir() and not path.name.startswith("."):
                yield f"{path.name}/", "file", ""
            elif path.suffix in SUFFIXES and path != including:
                yield path.name, "file", ""
