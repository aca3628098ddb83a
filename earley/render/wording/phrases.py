"""Small phrases, and the sentences about a parse and about a case of a suite."""

import math
from collections.abc import Iterable, Iterator, Sequence

from earley.authoring.reports import ParseReport
from earley.authoring.suites import Outcome
from earley.diagnosis.data import Place
from earley.parsing.trees import Tree
from fstruct.errors import visible
from fstruct.notation.writer import write_graph
from fstruct.structure import FStruct, Value
from fstruct.support.numerals import all_digits
from fstruct.values.graph import NAME, is_typed
from fstruct.values.walks import restricted
from grammar.files.locating import short_name
from grammar.notation.reader.suites import ARROW, unreadable_meaning
from grammar.probabilities import spelt

EMPTY_SENTENCE = "(the empty sentence)"
_MAX_WORDS = 8  # of a longer phrase, only the first and the last words are quoted


def number_of(count: int | float, noun: str) -> str:
    if count == math.inf:
        return f"infinitely many {noun}s"
    if count > 1:
        return f"{all_digits(count)} {noun}s"
    return f"{count or 'no'} {noun}"


def listing(items: Iterable[str], conjunction: str = "and") -> str:
    *others, last = items
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def quoted(word: str) -> str:
    return f'"{word}"'


def words_of(span: tuple[int, int], tokens: Sequence[str]) -> str:
    words = tokens[slice(*span)]
    if len(words) > _MAX_WORDS:
        words = [*words[:3], "…", *words[-3:]]
    return " ".join(words)


def place(rule: Place) -> str:
    if rule.file == "<start>":
        return "--start"
    return f"{short_name(rule.file)}:{rule.line}" if rule.line else rule.file


def unknown_words(words: Sequence[str]) -> str:
    return f"unknown word{'s' if len(words) > 1 else ''}: {', '.join(map(quoted, words))}"


def more_readings(count: int | float) -> str:
    return f"{number_of(count, 'more reading')}; --limit N shows more"


def count_line(report: ParseReport) -> str:
    """Return "COUNT: SENTENCE", which is also the form of a line in a suite."""
    if report.count is None:
        count = "no answer"
    elif report.count == math.inf:
        count = "infinite"
    else:
        count = all_digits(report.count)
    return visible(f"{count}: {report.sentence}")


def reading_title(number: int, tree: Tree, count: int | float | None) -> str:
    """Return the title of a reading; "" if it is the only one and has no probability."""
    if tree.log_probability is None:
        return "" if count == 1 else f"Reading {number}"
    probability = spelt(tree.log_probability, digits=4)
    if count == 1:
        return f"Probability {probability}"
    return f"Reading {number}, probability {probability}"


def parse_notes(report: ParseReport) -> Iterator[str]:
    guessed = {word for word, _ in report.guesses}
    if report.guessed_tags and not guessed:
        yield f"guessed tags: {' '.join(f'{word}/{tag}' for _, word, tag in report.guessed_tags)}"
    elif listed := [word for word in report.outside_words if word not in guessed]:
        yield f"from the outside lexicon: {', '.join(map(quoted, listed))}"
    yield from (f"guessed: {quoted(word)} {note}" for word, note in report.guesses)
    if report.unknown_tags:
        yield f"tags that the model has not seen: {', '.join(map(quoted, report.unknown_tags))}"
    yield from (f"warning: {text}" for text in report.warnings)
    if report.error:
        yield report.error
    elif report.is_uncounted:
        yield "--count counts the readings, which takes longer"
    elif report.unknown_words and not report.diagnosis:
        yield unknown_words(report.unknown_words)


def complaint(outcome: Outcome) -> str:
    """Return the failure message or the warning for a case; "" if there is neither."""
    if outcome.passed:
        return f"warning: {outcome.warning}" if outcome.warning else ""
    case, report = outcome.case, outcome.report
    if case.meaning and case.readings == 0 and report.count:
        return f"expected no reading with {case.meaning}"
    if case.meaning and report.count and case.is_met_by(report.count):
        return f"expected a reading with {case.meaning}"
    wanted = "a reading" if case.readings is None else number_of(case.readings, "reading")
    in_words = {None: "no answer", 0: "none", math.inf: "infinitely many"}
    text = f"expected {wanted}, got {in_words.get(report.count) or all_digits(report.count or 0)}"
    has_unknown_arrow = set(ARROW) & set("".join(report.unknown_words))
    if has_unknown_arrow and (problem := unreadable_meaning(case.sentence)):
        text += f" (what follows {ARROW} is no meaning: {problem})"
    if "#" in report.unknown_words:
        text += " (a comment needs a line of its own)"
    return text


def found_meanings(outcome: Outcome) -> list[str]:
    """Return what the first readings have under the features that the case asks about."""
    asked, trees = outcome.case.meaning, outcome.report.trees
    if asked is None or outcome.case.readings == 0 or not trees:
        return []
    if is_typed(trees[0].graph):
        types = (text for tree in trees for text in _types_at(asked, tree.features, ()))
        return list(dict.fromkeys(types))
    features = frozenset(map(str, asked)) - {NAME}
    graphs = (restricted(tree.graph, lambda _, name: name in features) for tree in trees)
    found = [f"got {write_graph(graph)}" for graph in dict.fromkeys(graphs)]
    if outcome.report.not_shown:
        found.append(f"… and {number_of(outcome.report.not_shown, 'more reading')}")
    return found


def _types_at(asked: Value, found: Value, path: tuple[str, ...]) -> Iterator[str]:
    """Yield what a typed sign has at each path that a case asks about."""
    if not (isinstance(asked, FStruct) and len(asked) and isinstance(found, FStruct)):
        text = found.type if isinstance(found, FStruct) else quoted(str(found))
        yield f"got {'.'.join(path)} {text}"
        return
    for name, value in asked.items():
        if (feature := str(name).upper()) in found:
            yield from _types_at(value, found[feature], (*path, feature))
        else:
            yield f"got {'.'.join(path)} {found.type}, which has no feature {feature}"
