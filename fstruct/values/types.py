"""Types, as the kinds of the nodes of a typed graph (Carpenter 1992), and their definitions.

Every node of a typed graph has a type, and obeys the constraint of that type. To keep graphs small,
two things may be left unwritten:

- A node without arcs is *bare*. It stands for the whole constraint of its type.
- A missing feature has the value that the type which introduces it gives it.

`fstruct.types` builds hierarchies, and writes out or removes what may be left unwritten.
"""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Protocol

from fstruct.errors import LimitError, NotationError, Problem

TOP = "*top*"
FIRST, REST = "FIRST", "REST"
MEMBERS, LAST = "LIST", "LAST"  # the features of a difference list
LIST, CONS, NULL, DIFF_LIST = "<list>", "<cons>", "<null>", "<diff-list>"
"""The types that the notation for lists stands for. Each grammar has its own names for them."""
_NAME = re.compile(r'#?[^\s!"#&(),./:;<>\[\]^]+')


class Fact(NamedTuple):
    """A definition says that `path` has a type or a tag."""

    path: tuple[str, ...]
    kind: Literal["type", "tag"]
    value: str  # the name of the type or of the tag; a string has its quotes
    offset: int  # where the value is written, in the text of the definition

    def type_in(self, hierarchy: "TypeSystem") -> "Type | None":
        """Return the type that this gives its path. None for a tag, or an undefined type."""
        return None if self.kind == "tag" else hierarchy.named(self.value)


class Definition(NamedTuple):
    """A definition or an addendum of a type, a rule or an entry. Its tags are its own."""

    name: str
    facts: tuple[Fact, ...]
    file: str = "<python>"
    line: int = 0
    text: str = ""  # as it was written, from the beginning of its first line

    @property
    def file_name(self) -> str:
        return os.path.basename(self.file)

    def problem(
        self, message: str, hint: str = "", offset: int | None = None, *, code: str = "syntax"
    ) -> Problem:
        """Return a problem at `offset` in the text, or else at the name."""
        offset = self.name_offset if offset is None else offset
        return self.located(NotationError(offset, message, hint, code=code))

    def located(self, mistake: NotationError) -> Problem:
        """Return `mistake` as a problem. Names in TDL may have signs, as `*top*` and `+vj` do."""
        if mistake.length is None and (name := _NAME.match(self.text, mistake.offset)):
            mistake.length = len(name.group())
        return mistake.located(self.text, self.file, self.line)

    @property
    def name_offset(self) -> int:
        return max(0, self.text.find(self.name))

    def feature_offset(self, feature: str, fact: Fact) -> int:
        """Return where `feature` is written, which is a part of the path of `fact`."""
        pattern = rf"(?i)(?<![\w-]){re.escape(feature)}(?![\w-])"
        offsets = [found.start() for found in re.finditer(pattern, self.text[: fact.offset])]
        return offsets[-1] if offsets else fact.offset


class TypeSystem(Protocol):
    """What a type needs from its hierarchy."""

    defaults: dict[str, "Type"]
    introducers: dict[str, "Type | None"]

    def bound(self, left: "Type", right: "Type") -> "Type | None": ...

    def expand(self, type_: "Type") -> Any: ...

    def named(self, name: str) -> "Type | None": ...

    def features_of(self, type_: "Type") -> list[str]: ...


@dataclass(eq=False, repr=False, slots=True)
class Type:
    """A type of one hierarchy. Each string is a type of its own, below `string`."""

    name: str
    hierarchy: TypeSystem
    parents: tuple["Type", ...] = ()
    bits: int = 0  # one for each written type at or below this one; all strings have the same
    text: str | None = None  # the string, if this type is one
    definitions: tuple[Definition, ...] = ()  # with its addenda; none if no one wrote this type
    bare: tuple["Type", tuple[()]] = field(init=False)  # its node without arcs; all graphs share it
    bounds: dict["Type", "Type | None"] = field(init=False)  # a cache of `meet`
    expanded: Any = None  # a cache of `constraint`

    def __post_init__(self) -> None:
        self.bare = (self, ())
        self.bounds = {self: self}

    @property
    def constraint(self) -> Any:
        """The graph that every node of this type obeys. It has all that the type inherits."""
        return self.expanded or self.hierarchy.expand(self)

    def meet(self, other: "Type") -> "Type | None":
        """Return the greatest lower bound of the two types, or None if they clash."""
        if other not in self.bounds:
            self.bounds[other] = self.hierarchy.bound(self, other)
        return self.bounds[other]

    def subsumes(self, other: "Type") -> bool:
        return self is other or (self.text is None and self.bits | other.bits == self.bits)

    def ancestors(self) -> Iterator["Type"]:
        """Yield this type and all above it, the nearest first."""
        queue = [self]
        seen = {self}
        for each in queue:
            yield each
            queue += [parent for parent in each.parents if parent not in seen]
            seen.update(each.parents)

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"<Type {self.name}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return self.hierarchy.named, (self.name,)


def quoted_string(text: str) -> str:
    """Return `text` as TDL writes a string. This is also the name of its type."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def unquoted(string: str) -> str:
    """Undo `quoted_string`."""
    return re.sub(r"(?s)\\(.)", r"\1", string[1:-1])


def endless(type_: Type, limit: str, cause: str) -> LimitError:
    """Return the error for a type that expands without end. It names the type's definition."""
    error = f"the type {type_} expands without end: {cause}"
    for above in type_.ancestors():
        if above.definitions:
            return LimitError(limit, error, above.definitions[0].file, above.definitions[0].line)
    return LimitError(limit, error)
