"""Builds a graph from syntax, resolving variables, tags, macros, types. Raises `NotationError`."""

from collections.abc import Iterable, Mapping

from fstruct.errors import LimitError, NotationError
from fstruct.logic.expressions import Term
from fstruct.logic.reader import read_expression
from fstruct.notation import syntax
from fstruct.notation.declarations import Argument, Declarations, Parameters, fill_in
from fstruct.notation.hints import with_closest
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.atoms import FALSE, TRUE, AtomSet, Scalar, read_atom, write_atom
from fstruct.values.formulas import Collection, Filler, Formula, Hole
from fstruct.values.graph import FRESH, NAME, SLASH, Graph, ListOf, Ref, structure_kind

_NODES_PER_EXPANSION = 4  # to copy so many nodes counts as one expansion towards the limit


class Builder:
    """Builds the values of one rule or macro, which share variables and tags, into one graph."""

    def __init__(self, declarations: Declarations, parameters: Parameters | None = None) -> None:
        self.unifier = Unifier(declarations.limits)
        self._declarations = declarations
        self._parameters = parameters or {}
        self._variables: dict[str, int] = {}
        self._tags: dict[str, Ref] = {}
        self._undefined_tags: dict[str, int] = {}  # each with the offset of its first use
        self._expanding: list[str] = []  # the macros inside which this value stands
        self._depth = 0
        self._shared: list[tuple[int, Ref]] = []  # (offset, value): only these can have a cycle

    def finish(self, roots: Iterable[Ref]) -> tuple[Graph, dict[int, str]]:
        """Return the graph of `roots`, and the variable name of each node that has one."""
        for tag, offset in self._undefined_tags.items():
            message = f"the tag ({tag}) is not defined"
            hint = f"put ({tag}) before the value to share: AGR=({tag})[NUM=sg]"
            raise NotationError(offset, message, hint, code="undefined-tag")
        for offset, ref in self._shared:
            if not self.unifier.is_acyclic(ref):
                message, hint = "this value would contain itself", "structures have no cycles"
                raise NotationError(offset, message, hint, code="circular")
        graph = self.unifier.copy(roots)
        names: dict[int, str] = {}
        for name, variable in reversed(self._variables.items()):  # the first name of a node wins
            node = self.unifier.find(variable)
            if isinstance(node, int) and node in self.unifier.copied:
                names[self.unifier.copied[node]] = name
        return graph, names

    def equate(self, left: Ref | None, right: Ref | None, offset: int, message: str) -> None:
        """Unify `left` and `right`. Raise `message` at `offset` if they clash or one is None."""
        if left is None or right is None or not self.unifier.unify(left, right):
            raise NotationError(offset, message, code="clash")
        self._shared.append((offset, left))

    def value(self, value: syntax.Value, feature: str = "") -> Ref:
        """Build `value` as the value of `feature`, and return its node or atom."""
        self._depth += 1
        if self._depth > (most := self._declarations.limits.max_nesting):
            raise LimitError("max_nesting", f"a value is nested more than {most} levels deep")
        if feature in self._declarations.features and _is_complex(value):
            message = f"{feature} is declared with atoms as its values, and this is none"
            raise NotationError(getattr(value, "offset", 0), message, code="undeclared-value")
        ref: Ref
        match value:
            case syntax.Structure():
                ref = self._structure(value)
            case syntax.Variable():
                ref = self._variable(value.name)
            case syntax.Choice():
                atoms = self._declarations.resolve_for(feature, value, self._parameters)
                ref = self.unifier.new(atoms) if isinstance(atoms, AtomSet) else atoms
            case syntax.Macro():
                ref = self._macro(value, feature)
            case syntax.Reference():
                if value.tag not in self._tags:
                    self._tags[value.tag] = self.unifier.new()
                    self._undefined_tags[value.tag] = value.offset
                ref = self._tags[value.tag]
            case syntax.Tagged():
                ref = self._tagged(value, feature)
            case syntax.TermText():
                ref = self._term(value)
            case syntax.Items():
                holes: tuple[Filler, ...] = tuple(map(Hole, range(len(value.values))))
                collection = Collection(holes, value.is_set, value.joined)
                ref = self._formula(collection, [self.value(item) for item in value.values])
        self._depth -= 1
        return ref

    def _variable(self, name: str) -> int:
        if name not in self._variables:
            self._variables[name] = self.unifier.new(FRESH if name[0] == "@" else None)
        return self._variables[name]

    def _structure(self, structure: syntax.Structure) -> Ref:
        if _is_list(structure):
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
            elif isinstance(entry, syntax.Feature):
                _check_new(entry.name, arcs, entry.offset)
                arcs[entry.name] = self.value(entry.value, entry.name)
            elif feature := _minus_feature(entry):
                _check_new(feature, arcs, structure.offset)
                arcs[feature] = self.value(syntax.Choice(structure.offset, (FALSE,)), feature)
            else:
                raise _nameless(entry, structure)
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
        """Add a run of simple features. One that the grammar had before is not read again."""
        known = self._declarations.flat_features
        offset = run.offset
        for piece in run.text.split(","):
            feature, simple = known.get(piece, ("", None))
            if simple is not None and feature not in arcs:
                is_variable = type(simple) is syntax.Variable
                arcs[feature] = self._variable(simple.name) if is_variable else simple  # type: ignore[assignment, union-attr]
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
        if not isinstance(source, int) or not self.unifier.admits_features(source):
            message = f"@{macro.name} has no features to add here"
            hint = f"give it to a feature: F=@{macro.name}"
            raise NotationError(macro.offset, message, hint, code="nameless")
        for feature, value in list(self.unifier.arcs(source).items()):
            message = f"@{macro.name} contradicts what is said beside it about {feature}"
            self.equate(self.unifier.extend(node, feature), value, macro.offset, message)

    def _macro(self, macro: syntax.Macro, feature: str) -> Ref:
        """Build a macro or a parameter. A mistake in its value is reported here, at its use."""
        offset, name = macro
        declarations = self._declarations
        argument = self._parameters.get(name)
        declarations.count_expansion()
        try:
            if argument:
                return self._argument(argument, feature)
            if name in declarations.macros and name not in self._expanding:
                return self._closed(name, declarations.macros[name], {}, feature)
        except NotationError as inner:
            written_in = argument.written_in if argument else declarations.macro_lines.get(name)
            inner.move(offset, written_in)
            if name not in inner.macros:
                inner.macros.add(name)
                inner.message = f"in @{name}, {inner.message}"
            raise
        if name in self._expanding:
            mistake = NotationError(offset, f"@{name} is defined through itself", code="circular")
        else:
            message, hint = f"the macro @{name} is not defined", f"define it: %define {name} = […]"
            mistake = NotationError(offset, message, hint, code="undefined-macro")
            known = declarations.for_hint([*declarations.macros, *self._parameters])
            with_closest(mistake, name, known, "@")
        mistake.macros.add(name)
        raise mistake

    def _argument(self, argument: Argument, feature: str) -> Ref:
        """Build a paradigm's argument. It shares variables and tags with the entry that uses it."""
        if argument.is_closed:
            return self._closed(argument.fingerprint, argument.value, argument.parameters, feature)
        outer = self._parameters
        self._parameters = argument.parameters
        ref = self.value(argument.value, feature)
        self._parameters = outer
        return ref

    def _closed(self, name: str, value: syntax.Value, parameters: Parameters, feature: str) -> Ref:
        """Build a value that shares nothing with its surroundings. Later uses only copy it.

        `name` is that of a macro, or the fingerprint of an argument.
        """
        graph = self._declarations.built.get((name, feature))
        if graph is None:
            builder = Builder(self._declarations, parameters)
            builder._expanding = [*self._expanding, name]
            builder._depth = self._depth
            graph, _ = builder.finish([builder.value(value, feature)])
            self._declarations.built[name, feature] = graph
        self._declarations.count_expansion(len(graph.nodes) // _NODES_PER_EXPANSION)
        return self.unifier.add(graph)[0]

    def _tagged(self, tagged: syntax.Tagged, feature: str) -> Ref:
        if self._undefined_tags.pop(tagged.tag, None) is None:
            self._tags[tagged.tag] = self.unifier.new()
        node = self._tags[tagged.tag]
        message = f"({tagged.tag}) contradicts what is said about it elsewhere"
        self.equate(node, self.value(tagged.value, feature), tagged.offset, message)
        return node

    def _term(self, term: syntax.TermText) -> Ref:
        text = fill_in(term.text, self._parameters, term.offset)
        try:
            expression, holes = read_expression(text, self._declarations.limits)
        except NotationError as mistake:
            mistake.offset += term.offset
            raise
        values = []
        for hole in holes:
            sign, name = hole[0], hole[1:]
            if sign == "@" and (name in self._parameters or name in self._declarations.macros):
                values.append(self.value(syntax.Macro(term.offset, name)))
            else:
                values.append(self._variable(hole))
        return self._formula(Term(expression), values)

    def _formula(self, formula: Formula, values: list[Ref]) -> Ref:
        """Return a node for `formula`. The unifier fills and simplifies it when it is copied."""
        return self.unifier.new(formula, {str(i): value for i, value in enumerate(values)})


def _read_flat(piece: str, offset: int) -> syntax.Feature:
    """Read one of `+AUX`, `-AUX`, `NUM=?n` and `NUM=sg`."""
    text = piece.strip()
    start = offset + piece.index(text)
    if text[0] in "+-":
        sign = TRUE if text[0] == "+" else FALSE
        return syntax.Feature(start, text[1:], syntax.Choice(start, (sign,)))
    feature, value = (side.strip() for side in text.split("="))
    if value[0] == "?":
        return syntax.Feature(start, feature, syntax.Variable(value))
    choice = syntax.Choice(start + len(text) - len(value), (read_atom(value),), written=(value,))
    return syntax.Feature(start, feature, choice)


def _is_complex(value: syntax.Value) -> bool:
    if isinstance(value, syntax.Structure):
        return bool(value.name or value.entries)
    return isinstance(value, syntax.TermText | syntax.Items)


def _minus_feature(entry: syntax.Entry) -> str | None:
    """Return "3" for the entry `-3`, which NLTK reads as the feature 3 with the value False."""
    if isinstance(entry, syntax.Choice) and len(entry.atoms) == 1 and not entry.negated:
        atom = entry.atoms[0]
        if isinstance(atom, Scalar) and atom.spelling[0] == "-":
            return atom.spelling[1:]
    return None


def _is_list(structure: syntax.Structure) -> bool:
    """A list has no name, begins with no feature, and has more than features and macros."""
    if structure.name or structure.slash or not structure.entries:
        return False
    first = structure.entries[0]
    if isinstance(first, syntax.Flat | syntax.Feature) or _minus_feature(first):
        return False
    adds_features = syntax.Flat | syntax.Feature | syntax.Macro
    return not all(isinstance(entry, adds_features) for entry in structure.entries)


def _nameless(entry: syntax.Entry, structure: syntax.Structure) -> NotationError:
    offset = getattr(entry, "offset", structure.offset)
    if isinstance(entry, syntax.Choice):
        atom = write_atom(entry.atoms[0])
        hint = f"write FEATURE={atom}, or +{atom} or -{atom} if it is a feature itself"
        return NotationError(offset, f"the value {atom} has no feature", hint, code="nameless")
    message = "a value stands here without a feature"
    return NotationError(offset, message, "write FEATURE=value", code="nameless")


def _check_new(feature: str, arcs: Mapping[str, Ref], offset: int) -> None:
    if feature in arcs:
        hint = f"for one of several atoms, write {feature}=a|b"
        raise NotationError(offset, f"the feature {feature} is given twice", hint, code="clash")
