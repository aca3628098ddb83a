"""What a diagnosis says, as plain data. Positions count tokens from 0."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from earley.parsing.displayable import Displayable
from earley.parsing.trees import Tree
from fstruct import FStruct
from fstruct.structure import Value
from grammar import Rule


class Place(NamedTuple):
    """A rule, or the line that sets the start category."""

    file: str
    line: int
    text: str

    @staticmethod
    def of(rule: Rule) -> "Place":
        return Place(rule.file, rule.line, rule.text)


@dataclass(frozen=True)
class Side:
    """One of the two values of a clash, and where it came from.

    It is written in `rule`, at `path` in `category`. `words` are the positions of the tokens whose
    entries supplied it; there are none if another kind of rule did.
    """

    value: Value
    words: tuple[int, ...]
    node: int | None
    """The index of the subtree that `rule` has built; None for the start category."""
    span: tuple[int, int]
    """The tokens that `rule` covers. Any of `words` outside this span has the same value."""
    rule: Place
    category: str
    path: tuple[str, ...]
    is_demand: bool
    """Whether `category` is a daughter or the start category, rather than a mother."""
    definition: str = ""
    """In a typed grammar: the name of the type, rule or entry that `rule` defines."""
    applied: str = ""
    """In a typed grammar: the name of the rule, entry or root that has that definition in it."""


@dataclass(frozen=True)
class TreeClash:
    """A clash in a tree: `rule` needs the daughter `wanted`, but the sentence has `found`.

    The first of `sides` belongs to `wanted`, and the second to `found`.
    """

    rule: Place
    path: tuple[str, ...]
    sides: tuple[Side, Side]
    wanted: FStruct
    found: FStruct
    node: int
    """The daughter's index among the subtrees of the explanation; 0 if the start clashes."""
    variable: str | None
    """The variable of `rule` that would have to take both values, if there is one."""
    is_cycle: bool = False
    is_typed: bool = False
    """Whether the two values are types of a typed grammar."""

    @property
    def words(self) -> list[int]:
        return sorted({*self.sides[0].words, *self.sides[1].words})


class Replacement(NamedTuple):
    """With any of `words` at `position`, the sentence parses. The closest spelling is first."""

    position: int
    words: tuple[str, ...]


@dataclass(frozen=True)
class Explanation:
    """An analysis of the whole sentence that would be a reading if it had no clashes.

    A node of `tree` has only the values from its own rule and from the nodes below it. Features
    that cannot clash are left out.
    """

    clashes: tuple[TreeClash, ...]
    tree: Tree
    replacements: tuple[Replacement, ...] = ()

    @property
    def words(self) -> list[int]:
        return sorted({word for clash in self.clashes for word in clash.words})


@dataclass(frozen=True)
class WordChange:
    """One step of a correction, which changes the tokens in `span`. An insertion has none."""

    kind: Literal["replace", "insert", "delete", "move"]
    span: tuple[int, int]
    words: tuple[str, ...] = ()
    """Each of these can be the new word. The corrected sentence has the first."""
    category: str = ""
    """The category of the new word, if it has one."""
    target: int = 0
    """The position before which the tokens of a move belong."""


@dataclass(frozen=True)
class Correction:
    """A sentence that parses, and that differs from the rejected one by one or two `changes`.

    In its tree, `rule` builds a `phrase` around the first change. The rejected sentence has the
    tokens in `old_span` there, and they make no such phrase that fits.
    """

    tokens: tuple[str, ...]
    changes: tuple[WordChange, ...]
    cost: float
    """A lower cost is more likely."""
    rule: Place
    phrase: "NamedSpan"
    old_span: tuple[int, int]

    @property
    def kind(self) -> str:
        return "several" if len(self.changes) > 1 else self.changes[0].kind


class UnknownWord(NamedTuple):
    word: str
    position: int
    suggestions: tuple[str, ...]


class StrippedWord(NamedTuple):
    """In a typed grammar, a token that is no word, and one way to strip its affixes."""

    position: int
    stem: str
    rules: tuple[str, ...]
    """The spelling rules that would make the token from `stem`, the innermost first."""
    has_entry: bool
    """If there is an entry for the stem, one of the rules fails; an explanation says why."""
    faulty_entry: Place | None = None
    """An entry for the stem that was left out, because it has a mistake."""


class NamedSpan(NamedTuple):
    category: str
    span: tuple[int, int]


@dataclass(frozen=True)
class Stuck:
    """A dead end: no analysis can continue with the token at `position`.

    If `position` is the length of the sentence, the sentence ends too soon.
    """

    position: int
    expected: dict[str, str]
    """The lexical categories and the quoted words that could come there, each with an example."""
    could_end: bool
    phrases: tuple[NamedSpan, ...]
    """The largest phrases in the sentence, from left to right."""


@dataclass(frozen=True)
class StartMismatch:
    """The whole sentence is a `category`, which the `start` category does not admit."""

    category: str
    start: str
    rule: Place
    is_implicit: bool
    """Whether the start is simply the first rule's mother."""


class Option(NamedTuple):
    """One way to build a phrase, and the first reading (counted from 1) that takes it."""

    reading: int
    rule: Rule
    daughters: tuple[NamedSpan, ...]


class Fork(NamedTuple):
    """A phrase that readings build in different ways."""

    phrase: NamedSpan
    options: tuple[Option, ...]
    trees: tuple[Tree, ...] = ()
    """For each option, the phrase as that reading has it."""


UncheckedKind: TypeAlias = Literal["stops", "unshared", "untested", "unread", "left-open"]


@dataclass(frozen=True)
class UncheckedValue:
    """A value that might have ruled an unwanted sentence out, if the grammar had used it.

    The `kind` says what went wrong:

    stops      a mother does not get it from its daughter, so it never meets a value that differs
    unshared   two daughters have values that differ, and their rule does not compare them
    untested   the rule takes a daughter with any value
    unread     the same, and no rule of the grammar reads this feature of the word's category
    left-open  an entry or a rule does not have the feature, and so takes any value
    """

    kind: UncheckedKind
    path: tuple[str, ...]
    sides: tuple[Side, ...]
    """The two values that differ; for the last three kinds, the one value that gets through."""
    rules: tuple[Place, ...]
    """The rules that lack something."""
    nodes: tuple[int, ...]
    """Where to mark it, as indices among the subtrees."""
    categories: tuple[str, ...]
    """The names of those nodes."""

    @property
    def words(self) -> list[int]:
        return sorted({word for side in self.sides for word in side.words})


@dataclass(frozen=True)
class Diagnosis(Displayable):
    """Why a sentence has no reading, or several. `print` shows it as text."""

    sentence: str
    tokens: tuple[str, ...]
    count: int | float
    unknown_words: list[UnknownWord] = field(default_factory=list)
    explanations: list[Explanation] = field(default_factory=list)
    """The analyses with the fewest clashes, best first."""
    more_explanations: int = 0
    stuck: Stuck | None = None
    start_mismatch: StartMismatch | None = None
    forks: list[Fork] = field(default_factory=list)
    gave_up: str | None = None
    """The reason why the search stopped early, or None if it did not."""
    fits_backbone: bool = False
    """Whether the search that was cut short had at least found trees without features."""
    unwanted_tree: Tree | None = None
    """A reading of a sentence that should have none."""
    unchecked_values: list[UncheckedValue] = field(default_factory=list)
    """What lets that reading through, most likely first."""
    corrections: list[Correction] = field(default_factory=list)
    """Similar sentences that parse, best first."""
    is_in_full: bool = False
    """Whether the user has asked for all details, however long they are."""
    stripped_words: list[StrippedWord] = field(default_factory=list)

    @property
    def accepted(self) -> bool:
        return self.count > 0
