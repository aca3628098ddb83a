"""Parses the text of one statement, with lark and the grammar in `rules.lark`.

For speed, the three most common kinds of line do without lark: simple plain rules, one-word entries
whose mother was seen before, and `%use` lines whose arguments are atoms and macros. Nearly all
lines of a large grammar are of these kinds. Each shortcut gives exactly what lark would.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from lark import Lark, Token, Transformer, UnexpectedInput
from lark.lexer import PatternRE, TerminalDef

from fstruct.errors import LimitError, NotationError
from fstruct.limits import Budget
from fstruct.notation import parser as values
from fstruct.notation import syntax
from fstruct.notation.combining_marks import has_marks
from fstruct.notation.parser import feature_name, lalr_parser, offset_of
from fstruct.values.atoms import read_atom
from grammar.files.source import without_comment
from grammar.notation.reader import statements
from grammar.notation.reader.hints import diagnose
from grammar.notation.reader.lines import without_words
from grammar.notation.reader.statements import TO_THE_END, Alternative, RuleLine, Statement, Use
from grammar.rule import Group, Parts, Word

_WORD = r"""'[^'\n]+'|"[^"\n]+\""""
_PLAIN_RULE = re.compile(rf"(\w+) +->((?: +(?:\w+|{_WORD}))*) *")
_DAUGHTER = re.compile(rf"\w+|{_WORD}")
_ENTRY_END = re.compile(rf" *({_WORD}) *")
_SIMPLE_USE = re.compile(r"\s*%use +(\w+)\((@?\w+(?:,\s*@?\w+)*)\) *")
_MOST_TRIED = 300_000  # characters parsed to try guessed fixes; later mistakes get no fix
_RULES_LARK = Path(__file__).with_name("rules.lark")
ESCAPED_WORD = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
PLAIN_ARROW = re.compile(r"\s*(?:[-–—−]+>|.)$")
ITEM = re.compile(r"[^\s,]+")
MARKS = {"?": (True, False), "*": (True, True), "+": (False, True)}
"""Whether each mark makes a daughter optional, and whether it repeats it."""
_NUMBER_IN_BRACKETS = re.compile(r"\(\s*(\d+)\s*\)")
_Actions: TypeAlias = Transformer[Token, Any]
_Sides: TypeAlias = list[tuple[list[Any], int]]  # the pieces up to each bar, and its offset
_BRACES = "braces hold a choice, {NP | PP}; write ADJ* for any number, (ADJ) for one or none"


class StatementReader:
    """Reads the statements of one grammar."""

    def __init__(self, features: bool) -> None:
        self._features = features
        self._mothers: dict[str, statements.WrittenCategory] = {}
        self._symbols: dict[str, str | Word] = {}  # equal ones are one object, to save memory
        self._trials = Budget(_MOST_TRIED, lambda: LimitError("max_search_steps", "too many fixes"))

    def read(self, text: str) -> Statement:
        """Parse `text` as one statement. Raises `NotationError`."""
        if self._features:
            return self._feature_statement(text)
        if rule := _PLAIN_RULE.fullmatch(text):
            daughters = tuple(map(self._symbol, _DAUGHTER.findall(rule[2])))
            return RuleLine(rule[1], (Alternative(rule.start(2), TO_THE_END, daughters, None),))
        return self._parse(text)

    def _feature_statement(self, text: str) -> Statement:
        """Parse a statement of a feature grammar.

        Entries with the same left-side text share one parsed mother, so it is built only once.
        """
        if use := _SIMPLE_USE.fullmatch(text):
            return Use(use.start(1), use[1], tuple(_flat_arguments(use[2], use.start(2))))
        head, _, rest = text.rpartition("->")
        word = _ENTRY_END.fullmatch(rest)
        if word is None or "\\" in text:
            return self._parse(text)
        only = (Alternative(len(head) + 2, TO_THE_END, (self._symbol(word[1]),), None),)
        if head in self._mothers:
            return RuleLine(self._mothers[head], only)
        statement = self._parse(text)
        if isinstance(statement, RuleLine) and statement.alternatives == only:
            self._mothers[head] = statement.mother
        return statement

    def _parse(self, text: str) -> Statement:
        """Parse `text` with lark. Of the guesses of a mistake, suggest the first that mends it."""
        try:
            return parse_statement(text, self._features)
        except NotationError as mistake:
            for guess in mistake.guesses:
                changed = text[: guess.offset] + guess.new + text[guess.offset + len(guess.old) :]
                with suppress(NotationError, LimitError, RecursionError):
                    self._trials.spend(len(changed))
                    if without_comment(changed).strip():  # or the fix has left an empty line
                        parse_statement(changed, self._features)
                    mistake.suggestions = [guess]
                    break
            raise

    def _symbol(self, spelling: str) -> str | Word:
        symbol = self._symbols.get(spelling)
        if symbol is None:
            is_word = spelling[0] in "'\""
            symbol = self._symbols[spelling] = Word(spelling[1:-1]) if is_word else spelling
        return symbol


class _Bracketed(NamedTuple):
    opener: Token
    sides: _Sides


class _StatementTransformer(values.ValueTransformer):
    """Has one method for each rule of `rules.lark`."""

    def __init__(self, escapes: bool) -> None:
        super().__init__()
        self._escapes = escapes

    def body(self, parts: list[Any]) -> _Sides:
        sides = []
        side: list[Any] = []
        for piece in parts:
            if type(piece) is Token and piece.type == "BAR":
                sides.append((side, offset_of(piece)))
                side = []
            else:
                side.append(piece)
        return [*sides, (side, TO_THE_END)]

    def rule(self, parts: list[Any]) -> RuleLine:
        return RuleLine(parts[0], self._alternatives(parts[1].end_pos, parts[2]))

    def plain_rule(self, parts: list[Any]) -> RuleLine:
        mother = PLAIN_ARROW.sub("", parts[0], count=1)
        return RuleLine(mother, self._alternatives(parts[0].end_pos, parts[1]))

    def group(self, parts: list[Any]) -> _Bracketed:
        return _Bracketed(parts[0], parts[1])

    def _alternatives(self, start: int, sides: _Sides) -> tuple[Alternative, ...]:
        found = []
        for side, stop in sides:
            reader = _SideReader(self._escapes)
            parts = reader.parts(side, is_inside=False)
            grouped = parts if reader.signs else ()
            daughters, signs = tuple(reader.daughters), tuple(reader.signs)
            found.append(Alternative(start, stop, daughters, reader.probability, grouped, signs))
            start = stop + 1
        return tuple(found)

    def equation(self, parts: list[Any]) -> statements.PathEquation:
        return statements.PathEquation(offset_of(parts[0]), parts[0][1:-1], parts[1])

    def start(self, parts: list[Any]) -> statements.Start:
        _, category = parts
        return statements.Start(category.value if isinstance(category, Token) else category)

    def declaration(self, parts: list[Any]) -> statements.Declaration:
        directive, token, value = parts
        keyword = directive.removeprefix("%").strip()
        name = feature_name(token) if keyword == "feature" else token.value
        return statements.Declaration(keyword, offset_of(token), name, value)

    def paradigm(self, parts: list[Token]) -> statements.Paradigm:
        name, *parameters = (part.value for part in parts[1:])
        if len(set(parameters)) < len(parameters):
            message = "two parameters have the same name"
            raise NotationError(offset_of(parts[2]), message, code="declared-twice")
        return statements.Paradigm(offset_of(parts[1]), name, tuple(parameters))

    def setting(self, parts: list[Token]) -> statements.Setting:
        """Read the keyword, and names with or without commas. These may all be one token."""
        keyword = parts[0].type.lower()
        _, _, names = " ".join(parts).partition(keyword)
        return statements.Setting(keyword, tuple(names.replace(",", " ").split()))

    def use(self, parts: list[Any]) -> Use:
        arguments: list[syntax.Value] = []
        for part in parts[2:]:
            if type(part) is Token:
                arguments += _flat_arguments(part, offset_of(part))
            else:
                arguments.append(part)
        return Use(offset_of(parts[1]), parts[1].value, tuple(arguments))


def _flat_arguments(run: str, start: int) -> Iterator[syntax.Value]:
    """Yield the atoms and macros in `run`, which begins at the offset `start`."""
    for match in ITEM.finditer(run):
        offset, text = start + match.start(), match[0]
        if text[0] == "@":
            yield syntax.Macro(offset, text[1:])
        else:
            yield syntax.Choice(offset, (read_atom(text),), False, (text,))


@cache
def _parser(features: bool, escapes: bool, marks: bool) -> Lark:
    return statement_parser(features, escapes, marks, _StatementTransformer(escapes))


def statement_parser(
    features: bool, escapes: bool, marks: bool, transformer: _Actions, keeps_tokens: bool = False
) -> Lark:
    """Return a parser for one statement, with or without escaped quotes and combining marks."""

    def edit(terminal: TerminalDef) -> None:
        if escapes and terminal.name == "WORD":
            terminal.pattern = PatternRE(ESCAPED_WORD)
        if marks:
            values.admit_marks(terminal)

    start = "statement" if features else "plain_statement"
    edits = edit if escapes or marks else None
    return lalr_parser([values.VALUES_LARK, _RULES_LARK], start, transformer, edits, keeps_tokens)


def parse_statement(text: str, features: bool) -> Statement:
    """Parse `text` as one statement. Raises `NotationError`."""
    statement: Statement = parse_with(_parser, text, features)
    if isinstance(statement, RuleLine):
        for alternative in statement.alternatives:
            if alternative.signs:
                _check_signs(text, alternative)
    return statement


def parse_with(parser: Callable[[bool, bool, bool], Lark], text: str, features: bool) -> Any:
    """Parse `text` with the variant of `parser` that it needs. Raises `NotationError`.

    A backslash is first read as an ordinary character, as in NLTK. Only if that fails is it read as
    the escape of a quote.
    """
    failures = []
    marks = not text.isascii() and has_marks(without_words(text))
    for escapes in (False, True):
        try:
            return parser(features, escapes, marks).parse(text)
        except UnexpectedInput as error:
            failures.append(values.failure_of(error, text))
        if "\\'" not in text and '\\"' not in text:
            break
    raise diagnose(max(failures, key=lambda failure: failure.offset), features)


class _SideReader:
    def __init__(self, escapes: bool) -> None:
        self._escapes = escapes
        self.daughters: list[statements.WrittenCategory | Word] = []
        self.signs: list[int] = []
        self.probability: float | None = None

    def parts(self, pieces: list[Any], is_inside: bool) -> Parts:
        """Collect the daughters in `pieces`, and return how they are grouped."""
        parts: list[int | Group] = []
        for index, piece in enumerate(pieces):
            before = len(self.daughters)
            if type(piece) is _Bracketed:
                is_marked = index + 1 < len(pieces) and is_token(pieces[index + 1], "MARK", "PLUS")
                parts.append(self._group(piece, is_marked))
                continue
            if type(piece) is not Token:
                self.daughters.append(piece)
            elif piece.type == "PLAIN_NAMES":
                self.daughters += piece.split()
            elif piece.type == "WORD":
                if len(piece) > len("''"):
                    self.daughters.append(self._word(piece))
            elif piece.type == "PROBABILITY":
                self.probability = read_probability(piece, self.probability, is_inside)
            else:
                self.signs.append(offset_of(piece))
                _check_mark(piece, previous=pieces[index - 1] if index else None)
                last = parts.pop()
                options = last.options if isinstance(last, Group) else ((last,),)
                parts.append(Group(options, *MARKS[piece]))
            parts += range(before, len(self.daughters))
        return tuple(parts)

    def _word(self, token: Token) -> Word:
        text = token[1:-1]
        if "\n" in text:
            text = re.sub(r"\s*\n\s*", " ", text)
        return Word(re.sub(r"""\\(['"\\])""", r"\1", text) if self._escapes else text)

    def _group(self, bracketed: _Bracketed, is_marked: bool) -> Group:
        opener, sides = bracketed
        offset = offset_of(opener)
        self.signs.append(offset)
        options = tuple(self.parts(side, is_inside=True) for side, _ in sides)
        if not any(options):
            hint = f"if the bracket is a word, put it in quotes: '{opener}'"
            raise NotationError(offset, "no daughter stands in these brackets", hint)
        if opener == "{" and len(options) == 1 and not is_marked:
            raise NotationError(offset, "there is nothing to choose in these braces", _BRACES)
        return Group(options, is_optional=opener == "(")


def is_token(piece: object, *types: str) -> bool:
    return type(piece) is Token and piece.type in types


def _check_mark(mark: Token, previous: Any) -> None:
    """Refuse `mark` unless `previous`, the piece before it, is a daughter or a group."""
    if is_token(previous, "MARK", "PLUS"):
        hint = "write one of them: ? for optional, * for any number, + for one or more"
        raise NotationError(offset_of(mark), "this daughter has two marks", hint)
    is_empty_word = is_token(previous, "WORD") and len(previous) == len("''")
    if previous is None or is_empty_word or is_token(previous, "PROBABILITY"):
        raise _stray_mark(offset_of(mark), mark)


def _stray_mark(offset: int, mark: str) -> NotationError:
    message = f'this "{mark}" is neither a word nor the mark of a daughter'
    hint = f"a word stands in quotes, '{mark}'; a mark follows its daughter directly: ADJ{mark} N"
    return ambiguous(offset, message, hint)


def ambiguous(offset: int, message: str, hint: str) -> NotationError:
    """Return the error for a sign that has two readings. Only the author can choose the fix."""
    return NotationError(offset, message, hint, code="ambiguous-sign")


def _check_signs(text: str, alternative: Alternative) -> None:
    """Refuse marks and brackets that were probably meant as words: `E + T`, `( E )`."""
    side = text[alternative.start : alternative.stop].partition("#")[0].strip()
    spaced = re.fullmatch(r"\(\s+(\w+)\s+\)", side)
    for offset in alternative.signs:
        sign, following = text[offset], text[offset + 1 : offset + 2]
        if sign in MARKS and (text[offset - 1].isspace() or following.isalnum()):
            raise _stray_mark(offset, sign)
        if number := _NUMBER_IN_BRACKETS.match(text, offset):
            message = "a number cannot be an optional daughter"
            hint = f"a probability stands in square brackets: [{number[1]}]"
            length = len(number[0])
            raise NotationError(offset, message, hint, code="loose-probability", length=length)
        if spaced:
            hint = f"write '(' {spaced[1]} ')' for words, or ({spaced[1]}) for an optional daughter"
            raise ambiguous(offset, "these brackets could be words", hint)


def read_probability(token: Token, earlier: float | None, is_inside: bool) -> float:
    """Read `[0.25]`. `earlier` is the probability that its alternative has already."""

    def refusal(message: str) -> NotationError:
        hint = "a probability is a number from 0 to 1, once in each alternative: [0.25]"
        return NotationError(offset_of(token), message, hint, code="probability", length=len(token))

    if is_inside:
        raise refusal("a probability cannot stand inside brackets")
    try:
        probability = float(token[1:-1])
    except ValueError:
        raise refusal(f"{token} is no number") from None
    if earlier is not None:
        raise refusal("this alternative has two probabilities")
    if probability > 1:
        raise refusal(f"the probability {token} is greater than 1")
    return probability
