"""What the search for repairs returns, as plain data."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from earley.parsing.displayable import Displayable
from grammar import Case, Grammar
from grammar.notation.editing.changes import Edit, Texts, save_edits


class Reason(NamedTuple):
    """Why one statement is changed. `hint` gives the idea, but not the edit."""

    file: str
    line: int
    text: str
    hint: str
    steps: tuple[str, ...] = ()
    """For an idea on many lines: hints for the contrast, the categories, and then the lines."""
    notes: tuple[str, ...] = ()
    """What the author still has to do."""
    mended: Case | None = None
    """A line of the suite that passes through this change, where one is known."""


class Rival(NamedTuple):
    """Another repair, which costs so much more, and some sentences on which it differs."""

    extra_cost: float
    differences: frozenset[str]


class Witness(NamedTuple):
    """A sentence on which a repair differs from the first one."""

    sentence: str
    is_accepted: bool


@dataclass(frozen=True)
class Repair(Displayable):
    """Edits after which the suite passes, but for the lines `remaining`. It prints as a diff."""

    edits: list[Edit]
    reasons: list[Reason]
    grammar: Grammar = field(repr=False)
    """The grammar after the edits."""
    texts_before: Texts = field(repr=False)
    witness: Witness | None = None
    sure: bool = False
    """Whether it has no near rival. Only the first repair of a report can be sure."""
    remaining: list[Case] = field(default_factory=list)
    newly_accepted: list[str] = field(default_factory=list)
    newly_rejected: list[str] = field(default_factory=list)
    """A few sentences beyond the suite whose verdict the repair changes."""

    @property
    def reason(self) -> str:
        """One plain sentence for each mistake that is mended, with a warning unless `sure`."""
        text = " ".join(reason.text for reason in self.reasons)
        return text if self.sure else f"One possibility: {text}"

    @property
    def notes(self) -> list[str]:
        """What the author still has to do."""
        return list(dict.fromkeys(note for reason in self.reasons for note in reason.notes))

    def apply(self) -> None:
        """Write the edits to the grammar's files: all of them, or none.

        Raises `ReadError` for a file that is bundled, or that has changed since it was read, and
        `OSError` if writing fails.
        """
        save_edits(self.edits, self.texts_before, self.grammar.encoding)


class AlikeWords(NamedTuple):
    """The suite needs `good` and `bad` to differ, but their `words` have equal entries."""

    good: Case
    bad: Case
    words: tuple[tuple[str, str], ...]
    categories: tuple[str, ...]


@dataclass(frozen=True)
class RepairReport(Displayable):
    """A list of repairs, best first. It is false if there are none. Print it to read it."""

    repairs: list[Repair]
    cases: list[Case]
    failures: list[Case]
    """The lines of the suite that fail with the grammar as it is."""
    alike_words: list[AlikeWords] = field(default_factory=list)
    gave_up: bool = False
    """Whether the search has used up its budget without a repair."""
    questions: list[str] = field(default_factory=list)
    """The sentences whose verdicts would help most to choose between repairs, best first."""

    def whole_if_any(self) -> "RepairReport":
        """Return the report without its partial repairs, unless it has no others."""
        whole = [repair for repair in self.repairs if not repair.remaining]
        return replace(self, repairs=whole or self.repairs)

    def __iter__(self) -> Iterator[Repair]:
        return iter(self.repairs)

    def __len__(self) -> int:
        return len(self.repairs)

    def __getitem__(self, index: int) -> Repair:
        return self.repairs[index]
