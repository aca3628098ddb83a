"""What the commands parse, why and unify show, as plain data that every output format can read."""

from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, NamedTuple

from earley.diagnosis.data import Diagnosis
from earley.diagnosis.meanings import meaning_warnings
from earley.parser import Parser, parse_or_refuse
from earley.parsing.trees import Tree
from earley.parsing.words.extended_grammar import is_guessed
from earley.result import Result
from fstruct import Clash, FStruct, LimitError, explain, subsumes, unify
from grammar import Rule
from grammar.files.guessing import encoding_hint
from grammar.notation.reader.suites import STARS

_MAX_REENCODED = 5  # the unknown words that are tried in other encodings


class GuessedTag(NamedTuple):
    position: int
    word: str
    tag: str


@dataclass(frozen=True)
class ParseReport:
    """The results for one sentence. After an error, such as a limit, `count` is None.

    `error` then has the message. With `is_uncounted`, the best tree is known all the same.
    """

    sentence: str
    tokens: list[str]
    count: int | float | None
    unknown_words: list[str] = field(default_factory=list)
    trees: list[Tree] = field(default_factory=list)
    diagnosis: Diagnosis | None = None
    rules_used: set[Rule] = field(default_factory=set)
    outside_words: list[str] = field(default_factory=list)
    unknown_tags: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """What is wrong with the meanings of `trees`, or with the encoding of an unknown word."""
    log_total_probability: float | None = None
    error: str | None = None
    is_unwanted: bool = False
    """Whether the sentence came with a star."""
    is_unreadable: bool = False
    """Whether the error is a malformed sentence (a word without a tag, say), and not a limit."""
    guessed_tags: list[GuessedTag] = field(default_factory=list)
    """The tags from a model's tagger; or those of the unseen words in the first of `trees`."""
    guesses: list[tuple[str, str]] = field(default_factory=list)
    """What an outside lexicon has guessed about some of `outside_words`."""
    is_uncounted: bool = False
    """Whether there are readings, but they were not counted: on purpose, or after an `error`."""

    @property
    def not_shown(self) -> int | float:
        return 0 if self.count is None else self.count - len(self.trees)


def report_parse(parser: Parser, sentence: str, exact: bool, **wanted: Any) -> ParseReport:
    """Parse `sentence`; see `report_result`."""
    return report_result(parse_or_refuse(parser, sentence, exact), **wanted)


def report_result(
    result: Result,
    *,
    trees: int = 0,
    explanations: int = 0,
    coverage: bool = False,
    total: bool = False,
    may_skip_count: bool = False,
) -> ParseReport:
    """Return a report of `result`, computing only the parts that are asked for.

    `trees` and `explanations` are the most to include. A `LimitError` is not raised, but stored in
    the report. With `may_skip_count`, the count and the total are left out where they would take
    far longer than the best tree.
    """
    try:
        # Where counting is slow or hits a limit, only the best tree is shown.
        is_skipped = may_skip_count and trees == 1 and not result.is_quick_to_count
        refusal = _refusal_to_count(result) if trees and not is_skipped else None
        is_counted = not (is_skipped or refusal)
        shown = list(islice(result.trees(), trees if is_counted else 1))
        meanings = (text for tree in shown for text in meaning_warnings(tree))
        unknown = result.unknown_words[:_MAX_REENCODED]
        hints = filter(None, (encoding_hint(word, result.grammar.words) for word in unknown))
        return ParseReport(
            sentence=result.sentence,
            tokens=result.tokens,
            count=result.count if is_counted else None,
            unknown_words=result.unknown_words,
            trees=shown,
            diagnosis=result.why(limit=explanations) if explanations and not result else None,
            rules_used=result.rules_used() if coverage else set(),
            outside_words=result.outside_words,
            warnings=[*dict.fromkeys(meanings), *islice(hints, 1)],
            log_total_probability=result.log_total_probability if total and is_counted else None,
            error=refusal,
            guessed_tags=_guessed_tags(shown[0]) if shown and result.outside_words else [],
            guesses=result.guesses,
            is_uncounted=not is_counted,
        )
    except LimitError as error:
        error.__traceback__ = None  # or it would hold this frame, which holds the result
        return ParseReport(result.sentence, result.tokens, None, error=str(error))


def _refusal_to_count(result: Result) -> str | None:
    """Return a message if `result` has a reading, but counting them all hits a limit."""
    if result:
        try:
            _ = result.count
        except LimitError as error:
            return f"only the best reading was found: {error}"
    return None


def _guessed_tags(tree: Tree) -> list[GuessedTag]:
    nodes = (node for node in tree.subtrees() if is_guessed(node.rule))
    return [GuessedTag(node.span[0], node.rule.word or "", node.category) for node in nodes]


def report_why(
    parser: Parser, sentence: str, exact: bool, limit: int, in_full: bool = False
) -> ParseReport:
    """Explain `sentence`. A star in front says that it is unwanted, unless `*` is a word."""
    text = sentence.lstrip()
    words = parser.grammar.words
    is_unwanted = text[:1] in tuple(STARS) and text[0] not in words and text.split()[0] not in words
    result = parse_or_refuse(parser, text[1:].lstrip() if is_unwanted else sentence, exact)
    report = report_result(result)
    try:
        if is_unwanted and report.count:
            diagnosis = replace(result.why_accepted(limit=limit), is_in_full=in_full)
            report = replace(report, diagnosis=diagnosis)
        elif report.count is not None:
            why = result.why_in_full if in_full else result.why
            report = replace(report, diagnosis=why(limit=limit))
    except LimitError as error:
        report = replace(report, count=None, error=str(error))
    return replace(report, is_unwanted=is_unwanted)


@dataclass(frozen=True)
class UnifyReport:
    left: FStruct
    right: FStruct
    result: FStruct | None
    clashes: list[Clash]
    left_subsumes: bool
    right_subsumes: bool


def report_unify(left: FStruct, right: FStruct) -> UnifyReport:
    result, clashes = unify(left, right), explain(left, right)
    return UnifyReport(left, right, result, clashes, subsumes(left, right), subsumes(right, left))
