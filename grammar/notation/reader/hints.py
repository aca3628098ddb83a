"""Turns a syntax error in a statement into a message that names the likely mistake."""

import re
from dataclasses import replace

from fstruct.changes import Suggestion
from fstruct.errors import NotationError, Problem
from fstruct.notation.hints import SyntaxFailure, diagnose_brackets, removing_space, with_closest
from grammar.notation.reader.lines import merge_conflict

EXAMPLE = "a rule looks like this: S -> NP VP"
USAGE = {
    "start": "%start S",
    "type": "%type nomacc = nom | acc",
    "feature": "%feature NUM = sg | pl",
    "define": "%define 3sg = [PER=3, NUM=sg]",
    "paradigm": "%paradigm weak(stem, frame)",
    "lexicon": "%lexicon german-nouns",
    "show": "%show CASE NP:AGR",
    "splice": "%splice NOM VBAR",
    "end": "%end",
    "use": "%use weak('lach', [OBJ=none])",
    "include": '%include "lexicon.fcfg"',
}
_ARROW = re.compile(r"[-–—−]+>(?!\s*\(\d)|[→⟶]")
_NO_ARROW = re.compile(r"::=|=>|:-|<-|-\s+>|[=:>-]")
# What looks like a probability: "[0,5]" or "[1/2]"; and loosely "(0.5)", "; 0.5" or "50%".
_NUMBER = re.compile(r"""(?<![=,\s])\s*(?<=[\s'"])(\[[-+\s.]*\d[\d\s.,/%]*\]|\d+\.\d+)""")
_FRACTION = r"(?:\d*\.\d+(?:[eE]-?\d{1,3})?|0,\d+|\d+(?:\.\d+)?\s?%)"
_ENCLOSED = rf"[(<{{]\s*(?:p\s*=\s*)?{_FRACTION}\s*[)>}}]"
_LOOSE_PROBABILITY = re.compile(
    rf"(?:(?<!=){_ENCLOSED}|(?:[;:]\s*|(?<=[\s'\]])){_FRACTION})(?=\s*(?:\||$))"
    rf"|^\s*(?:{_ENCLOSED}|\[{_FRACTION}\]|{_FRACTION})(?=:?\s+\w)"
)
_WORD_OR_COMMENT = re.compile(r"""'[^']*'|"[^"]*"|#.*""")
_SEVERAL_CATEGORIES = re.compile(r"\s*+(?:\w++(?:\[[^\]]*\])?\s++){2,}")


def diagnose(failure: SyntaxFailure, features: bool) -> NotationError:
    """Return the error for a statement that lark could not parse."""
    text = failure.text
    start = len(text) - len(text.lstrip())
    if mistake := merge_conflict(text):
        return mistake
    if colour := re.match(r"\x1b\[[\d;]*m", failure.rest):
        message, hint = "this is a colour code from a terminal", "remove it"
        return NotationError(failure.offset, message, hint, length=len(colour[0]))
    if directive := re.match(r"\s*%\s*(\w*)", text):
        return _diagnose_directive(failure, directive[1], start, features)
    if re.match(r"\s*(?:\S+\s+)?<[^<>]+>\s*::=", text):
        hint = 'in BNF each line begins with a name and "::="; it cannot be mixed with "->" rules'
        return NotationError(start, "this rule is in BNF, but the grammar is not", hint)
    if mistake := _loose_probability(text) or bad_probability(text, failure.offset):
        return mistake
    is_equation = text[start] == "<"
    if not features and (is_equation or failure.rest.startswith("[")):
        hint = "a probability looks like [0.5]; features need a feature grammar"
        return failure.error("a plain grammar cannot have features", hint)
    if mistake := diagnose_brackets(failure):
        return mistake
    if is_equation:
        return failure.unexpected("an equation, such as <NP AGR> = <N AGR>")
    if _ARROW.search(failure.before):
        return _diagnose_right_side(failure)
    return _diagnose_left_side(failure, start)


def _diagnose_directive(
    failure: SyntaxFailure, keyword: str, start: int, features: bool
) -> NotationError:
    if keyword not in USAGE:
        message, hint = f"%{keyword} is no directive", "a comment starts with #"
        mistake = NotationError(start, message, hint, code="unknown-directive")
        return with_closest(mistake, keyword, USAGE, "%")
    if not features and keyword not in ("start", "include", "splice"):
        return NotationError(start, f"a plain grammar cannot have %{keyword}", code="misplaced")
    wrong_usage = failure.unexpected(f"something like {USAGE[keyword]}")
    wrong_usage.code = "directive"
    return diagnose_brackets(failure) or wrong_usage


def _diagnose_left_side(failure: SyntaxFailure, start: int) -> NotationError:
    text = failure.text
    if text[start] == "|":
        return NotationError(start, 'a line cannot begin with "|"', "end the line before with \\")
    if text.startswith(("//", "/*", ";", "--"), start) and not _ARROW.match(text, start):
        message = "this is neither a rule nor a comment"
        return NotationError(start, message, "a comment starts with #")
    if arrow := _ARROW.search(text):
        return _diagnose_mother(failure, start, arrow.start())
    if re.fullmatch(r"\s*start\s+\w+\s*", text):
        guess = Suggestion('Add "%"', start, "", "%")
        return NotationError(start, 'a "%" is missing', f"write %{text.strip()}", guesses=[guess])
    if wrong := _NO_ARROW.search(text, failure.offset):
        guess = Suggestion('Write "->"', wrong.start(), wrong[0], "->")
        message, hint = f'"{wrong[0]}" is not the arrow', 'write "->"'
        return NotationError(wrong.start(), message, hint, length=len(wrong[0]), guesses=[guess])
    return failure.error('this line has no "->"', EXAMPLE)


def _diagnose_mother(failure: SyntaxFailure, start: int, arrow: int) -> NotationError:
    """The mother stands between the offsets `start` and `arrow`."""
    text = failure.text
    if arrow == start:
        return NotationError(start, "the left side of this rule is missing", EXAMPLE)
    if text[start] in "'\"":
        return NotationError(start, "a word cannot be the left side of a rule", "write N -> 'word'")
    if spaced := re.match(r"\s*[\w-]+\s+(?=\[)", text):
        return space_before_bracket(text, spaced.end(), is_certain=False)
    if _SEVERAL_CATEGORIES.fullmatch(text, 0, arrow):
        return NotationError(start, "the left side has more than one category", EXAMPLE)
    harmless = re.compile(r"[\w/\s-]*").match(text, failure.offset)
    assert harmless is not None
    failure = SyntaxFailure(text, min(harmless.end(), arrow))
    return failure.unexpected('one category, of letters and digits, before "->"')


def _diagnose_right_side(failure: SyntaxFailure) -> NotationError:
    if _ARROW.match(failure.rest):
        return failure.error("this rule has a second arrow", "start a new line for each rule")
    if failure.before.endswith("/"):
        return failure.error('a category is missing after "/"', "write VP/NP or VP/?x")
    if failure.rest.startswith(","):
        space = " " if re.match(r",\S", failure.rest) else ""
        guess = Suggestion('Remove this ","', failure.offset, ",", space)
        hint = "put spaces between daughters, | between alternatives, and a word in quotes: ','"
        return failure.error("a comma stands between daughters", hint, guess)
    return failure.unexpected('a category, a word in quotes, or "|"')


def space_before_bracket(text: str, bracket: int, is_certain: bool) -> NotationError:
    """Return the error for `NP [NUM=sg]`. The fix `is_certain` if the statement parses."""
    removal = removing_space(text, bracket)
    hint = "features follow the name directly: NP[…]"
    mistake = NotationError(removal.offset, 'a space stands before "["', hint, guesses=[removal])
    if is_certain:
        mistake.suggestions = [removal]
    return mistake


def _loose_probability(text: str) -> NotationError | None:
    """Return an error if a rule has a probability that is not written as [0.5] at its end."""
    code = _WORD_OR_COMMENT.sub(_blanked, text)
    if not _ARROW.search(code):
        return None
    for loose in _LOOSE_PROBABILITY.finditer(code):
        written = loose[0].strip()
        number = re.sub(r"[\s()<>{}\[\];:p=%]", "", written).replace(",", ".")
        if "%" in written:
            number = f"{float(number) / 100:g}"
        if float(number) <= 1:
            hint = f"write [{number}] at the end of the alternative"
            if _ARROW.search(code[: loose.start()].rstrip()[-2:]):  # it is the only daughter
                hint += f", or '{written}' for a word"
            offset = loose.start() + loose[0].index(written)
            message = f"{written} is no probability as it is written"
            length = len(written)
            return NotationError(offset, message, hint, code="loose-probability", length=length)
    return None


def _blanked(word_or_comment: re.Match[str]) -> str:
    """Hide the content, but keep the length."""
    text = word_or_comment[0]
    filler = " " if text.startswith("#") else "'"
    return filler * len(text)


def with_one_about_probabilities(problems: list[Problem]) -> list[Problem]:
    """Who writes one probability in another way writes all of them so. Report only the first."""
    alike = [problem for problem in problems if problem.code == "loose-probability"]
    if len(alike) < 2:
        return problems
    more = "1 more line" if len(alike) == 2 else f"{len(alike) - 1} more lines"
    first = replace(alike[0], message=f"{alike[0].message} ({more} like this)")
    return [first, *(problem for problem in problems if problem.code != first.code)]


def bad_probability(text: str, offset: int) -> NotationError | None:
    """Return an error if the text at `offset` looks like a badly written probability."""
    for number in _NUMBER.finditer(text):
        start, stop = number.span(1)
        if start <= offset < stop and _ARROW.search(text, 0, offset):
            message = f"{number[1]} is no probability"
            hint = "write a number from 0 to 1, with a point, in brackets: [0.5]"
            return NotationError(start, message, hint, code="probability", length=stop - start)
    return None
