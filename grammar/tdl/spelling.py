"""Spelling rules: the affixes of lexical rules, with letter sets, and irregular forms."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from fstruct.errors import NotationError, Problem

_LETTER_SET = re.compile(r"\(\s*([!?]\S)\s+((?:[^)\\]|\\.)*)\)")
_PAIR = re.compile(r"\(((?:[^)\\]|\\.)*)\)")
_SIDE = re.compile(r"(?:[^\s\\]|\\.)+")
_LETTER = re.compile(r"\\.|[!?].|.", re.DOTALL)
_MOST_STEMS = 1000  # each letter set that is free in a pair multiplies its results
_FOLDED_ALIKE = str.maketrans("Σςİ", "σσi")  # their lower case varies, or has two characters


def folded(text: str) -> str:
    """Tokens, stems and affixes are compared in this form."""
    return text.translate(_FOLDED_ALIKE).lower()


def read_letter_set(text: str) -> tuple[str, str]:
    """Return the name and the letters of `%(letter-set (!v aeiou))`, or of a wild card `?v`."""
    name, letters = _LETTER_SET.findall(text)[0]
    return name, folded(re.sub(r"\\(.)|\s", r"\1", letters))


class Letter(NamedTuple):
    """One of `choices`. Within a pair, the letters with the same `variable` are the same."""

    choices: str
    variable: str = ""


class Affix(NamedTuple):
    """One pair of a spelling rule: the end (or the beginning) `old` of a stem becomes `new`."""

    is_prefix: bool
    old: tuple[Letter, ...]
    new: tuple[Letter, ...]

    def stems(self, form: str) -> list[str]:
        """Return the forms from which this pair makes `form`."""
        forms = [form]
        if not self.is_prefix and self.new and any(map(unicodedata.combining, self.new[0].choices)):
            forms += _with_a_mark_apart(form, len(self.new))
        return [stem for each in forms for stem in self._rewritten(each, self.new, self.old)]

    def forms(self, stem: str) -> list[str]:
        forms = self._rewritten(stem, self.old, self.new)
        return [unicodedata.normalize("NFC", form) for form in forms]

    def _rewritten(self, word: str, old: tuple[Letter, ...], new: tuple[Letter, ...]) -> list[str]:
        size = len(word) - len(old)
        if size < 0:
            return []
        if self.is_prefix:
            part, rest = word[: len(old)], word[len(old) :]
        else:
            rest, part = word[:size], word[size:]
        bound: dict[str, str] = {}
        for character, (choices, variable) in zip(part, old, strict=True):
            if character not in choices:
                return []
            if variable and bound.setdefault(variable, character) != character:
                return []
        results = [("", bound)]  # each new part, with the letters that its variables stand for
        for choices, variable in new:
            longer = []
            for text, known in results:
                for character in known.get(variable, choices):
                    values = {**known, variable: character} if variable else known
                    longer.append((text + character, values))
            results = longer[:_MOST_STEMS]
        words = [text + rest if self.is_prefix else rest + text for text, _ in results]
        return [word for word in words if word]


def _with_a_mark_apart(word: str, letters: int) -> Iterator[str]:
    """A suffix may begin with a mark, such as a tone, that is joined to the letter before it."""
    for at in range(max(0, len(word) - letters), len(word)):
        base, *marks = list(unicodedata.normalize("NFD", word[at]))
        for mark in marks:
            others = "".join(each for each in marks if each != mark)
            yield word[:at] + unicodedata.normalize("NFC", base + others) + mark + word[at + 1 :]


def read_affixes(text: str, letter_sets: Mapping[str, str]) -> Iterator[Affix]:
    """Yield the pairs of `%suffix (* s) (y ies)`. Raises `NotationError`, at an offset in it."""
    is_prefix = text[1:].lstrip()[0] in "pP"
    for pair in _PAIR.finditer(text):
        sides = _SIDE.findall(pair[1])
        if len(sides) != 2:
            hint = "write what the stem has and what it gets, as in (y ies); * stands for nothing"
            raise NotationError(pair.start(), "a spelling pattern needs two parts", hint)
        old, new = (tuple(_letters(side, letter_sets)) for side in sides)
        yield Affix(is_prefix, old, new)


def _letters(side: str, letter_sets: Mapping[str, str]) -> Iterator[Letter]:
    if side == "*":
        return
    for letter in _LETTER.findall(side):
        if letter in letter_sets:
            yield Letter(letter_sets[letter], letter if letter[0] == "!" else "")
        else:
            yield from map(Letter, folded(letter[1:] if letter[0] == "\\" else letter))


def undefined_letter_sets(text: str, letter_sets: Mapping[str, str]) -> Iterator[NotationError]:
    """Such a name is taken as two letters, since some languages have the sign "!" as one."""
    for letter in re.finditer(r"\\.|![^\s)]", text):
        name = letter.group()
        if name.startswith("!") and name not in letter_sets:
            hint = f"define it, as in %(letter-set ({name} aeiou)), or write \\! for the sign"
            yield NotationError(letter.start(), f"the letter set {name} is not defined", hint)


class IrregularForm(NamedTuple):
    form: str
    rule: str
    stem: str
    line: int


def read_irregular_forms(text: str, file: str) -> Iterator[IrregularForm | Problem]:
    """Each line has a form, a rule and a stem. The whole table may stand in quotes."""
    for number, line in enumerate(text.split("\n"), 1):
        parts = folded(line).partition(";")[0].strip().strip('"').split()
        if len(parts) == 3:
            yield IrregularForm(parts[0], parts[1], parts[2], number)
        elif parts:
            message, hint = "this line needs three parts", "write: went past-rule go"
            yield line_problem(file, number, line, message, hint)


def line_problem(file: str, number: int, line: str, message: str, hint: str = "") -> Problem:
    """Return a problem with one whole line of a table."""
    return NotationError(0, message, hint, length=len(line)).located(line, file, number)
