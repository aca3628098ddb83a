"""Turns a syntax error in a statement into a message that names the likely mistake."""

import re
from dataclasses import replace

from fstruct.errors import NotationError, Problem
from fstruct.notation.hints import (
    SyntaxFailure,
    diagnose_brackets,
    diagnose_generally,
    did_you_mean,
)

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
_NUMBER = re.compile(r"""(?<![=,\s])\s*(?<=[\s'"])(\[[-+\s.]*\d[\d\s.,/%]*\]|\d+\.\d+)""")
_FRACTION = r"(?:\d*\.\d+(?:[eE]-?\d{1,3})?|0,\d+|\d+(?:\.\d+)?\s?%)"
_ENCLOSED = rf"[(<{{]\s*(?:p\s*=\s*)?{_FRACTION}\s*[)>}}]"
_LOOSE_PROBABILITY = re.compile(
    rf"(?:(?<!=){_ENCLOSED}|(?:[;:]\s*|(?<=[\s'\]])){_FRACTION})(?=\s*(?:\||$))"
    rf"|^\s*(?:{_ENCLOSED}|\[{_FRACTION}\]|{_FRACTION})(?=:?\s+\w)"
)
_WORD_OR_COMMENT = re.compile(r"""'[^']*'|"[^"]*"|#.*""")
_NO_PROBABILITY = " is no probability as it is written"
_NO_DAUGHTER = "a number cannot be an optional daughter"
_EXAMPLE = "a rule looks like this: S -> NP VP"


def diagnose(failure: SyntaxFailure, features: bool) -> NotationError:
    text = failure.text
    start = len(text) - len(text.lstrip())
    if re.match(r"<{7}|={7}|>{7}|\|{7}", text):
        hint = "keep one of the two versions, and remove the three marker lines"
        return NotationError(0, "this is a merge conflict marker", hint)
    if directive := re.match(r"\s*%\s*(\w*)", text):
        return _diagnose_directive(failure, directive[1], start, features)
    if re.match(r"\s*(?:\S+\s+)?<[^<>]+>\s*::=", text):
        hint = 'in BNF each line begins with a name and "::="; it cannot be mixed with "->" rules'
        return NotationError(start, "this rule is in BNF, but the grammar is not", hint)
    if mistake := _loose_probability(text) or bad_probability(text, failure.offset):
        return mistake
    if not features and (failure.rest[:1] == "[" or text[start] == "<"):
        hint = "a probability looks like [0.5]; features need a feature grammar"
        return NotationError(failure.offset, "a plain grammar cannot have features", hint)
    if mistake := diagnose_brackets(failure):
        return mistake
    if text[start] == "<":
        return diagnose_generally(failure, "an equation, such as <NP AGR> = <N AGR>")
    if _ARROW.search(failure.before):
        return _diagnose_right_side(failure)
    return _diagnose_left_side(failure, start)


def _diagnose_directive(
    failure: SyntaxFailure, keyword: str, start: int, features: bool
) -> NotationError:
    if keyword not in USAGE:
        hint = did_you_mean(keyword, USAGE, "%") or "a comment starts with #"
        return NotationError(start, f"%{keyword} is no directive", hint)
    if not features and keyword not in ("start", "include", "splice"):
        return NotationError(start, f"a plain grammar cannot have %{keyword}")
    usage = f"something like {USAGE[keyword]}"
    return diagnose_brackets(failure) or diagnose_generally(failure, usage)


def _diagnose_left_side(failure: SyntaxFailure, start: int) -> NotationError:
    text = failure.text
    first = text[start]
    if first == "|":
        return NotationError(start, 'a line cannot begin with "|"', "end the line before with \\")
    if text.startswith(("//", "/*", ";", "--"), start) and not _ARROW.match(text, start):
        return NotationError(
            start, "this is neither a rule nor a comment", "a comment starts with #"
        )
    arrow = _ARROW.search(text)
    if arrow and arrow.start() == start:
        return NotationError(start, "the left side of this rule is missing", _EXAMPLE)
    if arrow and first in "'\"":
        return NotationError(start, "a word cannot be the left side of a rule", "write N -> 'word'")
    if arrow and (space := re.match(r"\s*[\w-]+(\s+)\[", text)):
        return space_before_bracket(space.start(1))
    if arrow and re.fullmatch(r"(?:\s*\w+(?:\[[^\]]*\])?\s+){2,}", text[: arrow.start()]):
        return NotationError(start, "the left side has more than one category", _EXAMPLE)
    if arrow:
        odd = re.compile(r"[\w/\s-]*").match(text, failure.offset)
        failure = SyntaxFailure(text, min(odd.end(), arrow.start()) if odd else failure.offset)
        return diagnose_generally(failure, 'one category, of letters and digits, before "->"')
    if re.fullmatch(r"\s*start\s+\w+\s*", text):
        return NotationError(start, 'a "%" is missing', f"write %{text.strip()}")
    if wrong := _NO_ARROW.search(text, failure.offset):
        return NotationError(wrong.start(), f'"{wrong.group()}" is not the arrow', 'write "->"')
    return NotationError(failure.offset, 'this line has no "->"', _EXAMPLE)


def _diagnose_right_side(failure: SyntaxFailure) -> NotationError:
    offset, rest = failure.offset, failure.rest
    if _ARROW.match(rest):
        return NotationError(
            offset, "this rule has a second arrow", "start a new line for each rule"
        )
    if failure.before.endswith("/"):
        return NotationError(offset, 'a category is missing after "/"', "write VP/NP or VP/?x")
    if rest[:1] == ",":
        hint = "put spaces between daughters, | between alternatives, and a word in quotes: ','"
        return NotationError(offset, "a comma stands between daughters", hint)
    return diagnose_generally(failure, 'a category, a word in quotes, or "|"')


def space_before_bracket(offset: int) -> NotationError:
    return NotationError(
        offset, 'a space stands before "["', "features follow the name directly: NP[…]"
    )


def _loose_probability(text: str) -> NotationError | None:
    """Return an error if a rule has a probability that is not written as [0.5] at its end."""
    code = _WORD_OR_COMMENT.sub(lambda it: (" " if it[0][0] == "#" else "'") * len(it[0]), text)
    for loose in _LOOSE_PROBABILITY.finditer(code) if _ARROW.search(code) else ():
        written = loose[0].strip()
        number = written.strip("()<>{}[];:p=%").replace(",", ".")
        number = re.sub(r"[\sp=%]", "", number)
        number = f"{float(number) / 100:g}" if "%" in written else number
        if float(number) <= 1:
            hint = f"write [{number}] at the end of the alternative"
            if _ARROW.search(code[: loose.start()].rstrip()[-2:]):
                hint += f", or '{written}' for a word"
            offset = loose.start() + loose[0].index(written)
            return NotationError(offset, f"{written}{_NO_PROBABILITY}", hint)
    return None


def bracketed_number(offset: int, number: str) -> NotationError:
    """Return the error for a whole number in round brackets, as in `S -> N (1)`."""
    hint = f"a probability stands in square brackets: [{number}]"
    return NotationError(offset, _NO_DAUGHTER, hint)


def with_one_about_probabilities(problems: list[Problem]) -> list[Problem]:
    """Who writes one probability in another way writes all of them so. Report only the first."""
    alike = [each for each in problems if each.message.endswith((_NO_PROBABILITY, _NO_DAUGHTER))]
    if len(alike) < 2:
        return problems
    more = f"{len(alike) - 1} more line{'s' * (len(alike) > 2)} like this"
    first = replace(alike[0], message=f"{alike[0].message} ({more})")
    left_out = set(alike)
    return [first, *(each for each in problems if each not in left_out)]


def bad_probability(text: str, offset: int) -> NotationError | None:
    """Return an error if the text at `offset` looks like a badly written probability."""
    for number in _NUMBER.finditer(text):
        if number.start(1) <= offset < number.end() and _ARROW.search(text, 0, offset):
            hint = "write a number from 0 to 1, with a point, in brackets: [0.5]"
            return NotationError(number.start(1), f"{number[1]} is no probability", hint)
    return None
