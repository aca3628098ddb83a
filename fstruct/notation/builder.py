"""Builds a graph from parsed syntax, resolving variables, tags, macros and types."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field

from fstruct.errors import LimitError, NotationError
from fstruct.logic.reader import read_expression
from fstruct.logic.term import Term
from fstruct.notation import syntax
from fstruct.notation.declarations import Argument, Declarations, fill_in
from fstruct.notation.hints import did_you_mean
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.atoms import (
    FALSE,
    TRUE,
    AtomSet,
    Scalar,
    read_atom,
    write_atom,
)
from fstruct.values.formulas import Collection, Filler, Formula, Hole
from fstruct.values.graph import (
    FRESH,
    GAPPED,
    NAME,
    SLASH,
    STRUCTURE,
    Graph,
    ListOf,
    Ref,
    structure_kind,
)

_NODES_PER_EXPANSION = 4


@dataclass
class _Scope:
    """The variables and tags of one rule or macro. `awaited_tags` are used but not yet defined."""

    variables: dict[str, int] = field(default_factory=dict)
    tags: dict[str, Ref] = field(default_factory=dict)
    awaited_tags: dict[str, syntax.Reference] = field(default_factory=dict)


class Builder:
    """Builds the structures of one scope into one graph. All methods raise `NotationError`."""

    def __init__(
        self, declarations: Declarations, parameters: Mapping[str, Argument] | None = None
    ) -> None:
        self.unifier = Unifier(declarations.limits)
        self._declarations = declarations
        self._parameters = parameters or {}
        self._scope = _Scope()
        self._expanding: list[str] = []
        self._depth = 0
        self._shared: list[tuple[int, Ref]] = []

    def finish(self, roots: Iterable[Ref]) -> tuple[Graph, dict[int, str]]:
        """Return the graph of `roots`, and the variable name of each node that has one."""
        self._check_tags()
        for offset, ref in self._shared:
            if not self.unifier.is_acyclic(ref):
                raise NotationError(
                    offset, "this value would contain itself", "structures have no cycles"
                )
        graph = self.unifier.copy(roots)
        places, find = self.unifier.copied, self.unifier.find
        names = {
            places[node]: name
            for name, variable in reversed(self._scope.variables.items())
            if isinstance(node := find(variable), int) and node in places
        }
        return graph, names

    def equate(self, left: Ref | None, right: Ref | None, offset: int, message: str) -> None:
        """Unify `left` and `right`. Raise `message` at `offset` if they clash or one is None."""
        if left is None or right is None or not self.unifier.unify(left, right):
            raise NotationError(offset, message)
        self._shared.append((offset, left))

    def value(self, value: syntax.Value, feature: str = "") -> Ref:
        """Build `value` as the value of `feature`, and return its node or atom."""
        self._depth += 1
        if self._depth > (most := self._declarations.limits.max_nesting):
            raise LimitError("max_nesting", f"a value is nested more than {most} levels deep")
        if feature in self._declarations.features and _is_complex(value):
            message = f"{feature} is declared with atoms as its values, and this is none"
            raise NotationError(getattr(value, "offset", 0), message)
        ref: Ref
        match value:
            case syntax.Structure():
                ref = self._structure(value)
            case syntax.Variable():
                ref = self._variable(value.name)
            case syntax.Choice():
                ref = self._choice(value, feature)
            case syntax.Macro():
                ref = self._macro(value, feature)
            case syntax.Reference():
                ref = self._reference(value)
            case syntax.Tagged():
                ref = self._tagged(value, feature)
            case syntax.TermText():
                ref = self._term(value)
            case syntax.Items():
                ref = self._collection(value)
        self._depth -= 1
        return ref

    def _variable(self, name: str) -> int:
        variables = self._scope.variables
        if name not in variables:
            variables[name] = self.unifier.new(FRESH if name[0] == "@" else None)
        return variables[name]

    def _choice(self, choice: syntax.Choice, feature: str) -> Ref:
        if self._parameters:
            atoms = [
                fill_in(atom, self._parameters, choice.offset) if isinstance(atom, str) else atom
                for atom in choice.atoms
            ]
            choice = choice._replace(atoms=tuple(atoms))
        value = self._declarations.resolve_for(feature, choice)
        return self.unifier.new(value) if isinstance(value, AtomSet) else value

    def _structure(self, structure: syntax.Structure) -> Ref:
        if any(map(_is_element, structure.entries)) and _is_list(structure):
            return self._list(structure)
        arcs: dict[str, Ref] = {}
        macros = []
        if name := structure.name:
            arcs[NAME] = self._variable(name) if name[0] == "?" else name
        for entry in structure.entries:
            if isinstance(entry, syntax.Flat):
                self._add_flat(entry, arcs)
            elif isinstance(entry, syntax.Macro):
                macros.append(entry)
            else:
                offset, feature, value = _as_feature(entry, structure)
                _check_new(feature, arcs, offset)
                arcs[feature] = self.value(value, feature)
        if structure.slash is not None:
            _check_new(SLASH, arcs, structure.offset)
            arcs[SLASH] = self.value(structure.slash)
        if arcs.get(SLASH) == FALSE:
            del arcs[SLASH]
        node = self.unifier.new(structure_kind(arcs), arcs)
        for macro in macros:
            self._splice(macro, node)
        return node

    def _add_flat(self, run: syntax.Flat, arcs: dict[str, Ref]) -> None:
        known = self._declarations.flat_features
        offset = run.offset
        for piece in run.text.split(","):
            if (pair := known.get(piece)) is not None and pair[0] not in arcs:
                feature, simple = pair
                arcs[feature] = (
                    self._variable(simple.name) if type(simple) is syntax.Variable else simple  # type: ignore[assignment]
                )
            elif piece and not piece.isspace():
                start, feature, value = _read_flat(piece, offset)
                _check_new(feature, arcs, start)
                arcs[feature] = ref = self.value(value, feature)
                if isinstance(value, syntax.Variable):
                    known[piece] = (feature, value)
                elif isinstance(ref, str | Scalar):
                    known[piece] = (feature, ref)
            offset += len(piece) + 1

    def _list(self, structure: syntax.Structure) -> Ref:
        arcs = {}
        for index, entry in enumerate(structure.entries):
            if isinstance(entry, syntax.Feature | syntax.Flat):
                raise _nameless(structure.entries[0], structure)
            arcs[str(index)] = self.value(entry)
        return self.unifier.new(ListOf(len(arcs)), arcs)

    def _splice(self, macro: syntax.Macro, node: int) -> None:
        """Add the features of `macro` to the structure in whose brackets it stands."""
        source = self.unifier.find(self.value(macro))
        if not isinstance(source, int) or self.unifier.kind(source) not in (
            None,
            STRUCTURE,
            GAPPED,
        ):
            hint = f"give it to a feature: F=@{macro.name}"
            raise NotationError(macro.offset, f"@{macro.name} has no features to add here", hint)
        for feature, value in list(self.unifier.arcs(source).items()):
            message = f"@{macro.name} contradicts what is said beside it about {feature}"
            self.equate(self.unifier.extend(node, feature), value, macro.offset, message)

    def _macro(self, macro: syntax.Macro, feature: str) -> Ref:
        name, declarations = macro.name, self._declarations
        declarations.count_expansion()
        try:
            if name in self._parameters:
                return self._argument(self._parameters[name], feature)
            if name in declarations.macros and name not in self._expanding:
                return self._closed((name, feature), declarations.macros[name], {}, name)
        except NotationError as mistake:
            # The mistake's offset refers to another line, so report it where the macro is used.
            message = (
                mistake.message
                if f"@{name}" in mistake.message
                else f"in @{name}, {mistake.message}"
            )
            raise NotationError(macro.offset, message, mistake.hint) from None
        if name in self._expanding:
            raise NotationError(macro.offset, f"@{name} is defined through itself")
        hint = did_you_mean(name, [*declarations.macros, *self._parameters], "@")
        hint = hint or f"define it: %define {name} = […]"
        raise NotationError(macro.offset, f"the macro @{name} is not defined", hint)

    def _argument(self, argument: Argument, feature: str) -> Ref:
        """Build a paradigm's argument. It shares variables and tags with the entry that uses it."""
        if argument.is_closed:
            return self._closed(
                (argument.fingerprint, feature), argument.value, argument.parameters, ""
            )
        outer, self._parameters = self._parameters, argument.parameters
        ref = self.value(argument.value, feature)
        self._parameters = outer
        return ref

    def _closed(
        self,
        key: tuple[Hashable, str],
        value: syntax.Value,
        parameters: Mapping[str, Argument],
        name: str,
    ) -> Ref:
        """Build a value that shares nothing with its surroundings. Later uses only copy it."""
        built = self._declarations.built
        if key not in built:
            builder = Builder(self._declarations, parameters)
            builder._expanding, builder._depth = [*self._expanding, name], self._depth
            built[key] = builder.finish([builder.value(value, key[1])])[0]
        self._declarations.count_expansion(len(built[key].nodes) // _NODES_PER_EXPANSION)
        return self.unifier.add(built[key])[0]

    def _reference(self, reference: syntax.Reference) -> Ref:
        scope = self._scope
        if reference.tag not in scope.tags:
            scope.tags[reference.tag] = self.unifier.new()
            scope.awaited_tags[reference.tag] = reference
        return scope.tags[reference.tag]

    def _tagged(self, tagged: syntax.Tagged, feature: str) -> Ref:
        scope = self._scope
        if scope.awaited_tags.pop(tagged.tag, None) is None:
            scope.tags[tagged.tag] = self.unifier.new()
        node = scope.tags[tagged.tag]
        message = f"({tagged.tag}) contradicts what is said about it elsewhere"
        self.equate(node, self.value(tagged.value, feature), tagged.offset, message)
        return node

    def _check_tags(self) -> None:
        for tag, reference in self._scope.awaited_tags.items():
            hint = f"put ({tag}) before the value to share: AGR=({tag})[NUM=sg]"
            raise NotationError(reference.offset, f"the tag ({tag}) is not defined", hint)

    def _term(self, term: syntax.TermText) -> Ref:
        text = fill_in(term.text, self._parameters, term.offset)
        try:
            expression, holes = read_expression(text, self._declarations.limits)
        except NotationError as mistake:
            raise NotationError(
                term.offset + mistake.offset, mistake.message, mistake.hint
            ) from None
        values = [
            self.value(syntax.Macro(term.offset, name[1:]))
            if name[0] == "@"
            and (name[1:] in self._parameters or name[1:] in self._declarations.macros)
            else self._variable(name)
            for name in holes
        ]
        return self._formula(Term(expression), values)

    def _collection(self, items: syntax.Items) -> Ref:
        holes: tuple[Filler, ...] = tuple(map(Hole, range(len(items.values))))
        values = [self.value(value) for value in items.values]
        return self._formula(Collection(holes, items.is_set, items.joined), values)

    def _formula(self, formula: Formula, values: list[Ref]) -> Ref:
        """Return a node for `formula`. The unifier fills and simplifies it when it is copied."""
        return self.unifier.new(formula, {str(i): value for i, value in enumerate(values)})


def _read_flat(piece: str, offset: int) -> syntax.Feature:
    text = piece.strip()
    start = offset + piece.index(text)
    if text[0] in "+-":
        sign = TRUE if text[0] == "+" else FALSE
        return syntax.Feature(start, text[1:], syntax.Choice(start, (sign,)))
    feature, value = (side.strip() for side in text.split("="))
    if value[0] == "?":
        return syntax.Feature(start, feature, syntax.Variable(value))
    choice = syntax.Choice(start + len(text) - len(value), (read_atom(value),))
    return syntax.Feature(start, feature, choice)


def _is_complex(value: syntax.Value) -> bool:
    if isinstance(value, syntax.Structure):
        return bool(value.name or value.entries)
    return isinstance(value, syntax.TermText | syntax.Items)


def _is_element(entry: syntax.Entry) -> bool:
    return not isinstance(entry, syntax.Flat | syntax.Feature | syntax.Macro)


def _minus_feature(entry: syntax.Entry) -> str | None:
    """Return "3" for the entry `-3`, or None if `entry` is not a negative number.

    NLTK reads `[-3]` as the feature 3 with the value False.
    """
    if isinstance(entry, syntax.Choice) and len(entry.atoms) == 1 and not entry.negated:
        atom = entry.atoms[0]
        if isinstance(atom, Scalar) and atom.spelling[0] == "-":
            return atom.spelling[1:]
    return None


def _is_list(structure: syntax.Structure) -> bool:
    first = structure.entries[0]
    is_feature = isinstance(first, syntax.Flat | syntax.Feature) or _minus_feature(first)
    return not (structure.name or structure.slash or is_feature)


def _as_feature(entry: syntax.Entry, structure: syntax.Structure) -> syntax.Feature:
    if isinstance(entry, syntax.Feature):
        return entry
    if (name := _minus_feature(entry)) is None:
        raise _nameless(entry, structure)
    return syntax.Feature(structure.offset, name, syntax.Choice(structure.offset, (FALSE,)))


def _nameless(entry: syntax.Entry, structure: syntax.Structure) -> NotationError:
    offset = getattr(entry, "offset", structure.offset)
    if isinstance(entry, syntax.Choice):
        atom = write_atom(entry.atoms[0])
        hint = f"write FEATURE={atom}, or +{atom} or -{atom} if it is a feature itself"
        return NotationError(offset, f"the value {atom} has no feature", hint)
    return NotationError(offset, "a value stands here without a feature", "write FEATURE=value")


def _check_new(feature: str, arcs: Mapping[str, Ref], offset: int) -> None:
    if feature in arcs:
        hint = f"for one of several atoms, write {feature}=a|b"
        raise NotationError(offset, f"the feature {feature} is given twice", hint)
