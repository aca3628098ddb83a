"""Reads the meaning of a sign as an MRS (Copestake, Flickinger, Pollard and Sag 2005)."""

from collections.abc import Iterator, Sequence
from typing import Any

from earley.parsing.typed.extra import delphin
from fstruct.types.unifier import TypedUnifier
from fstruct.values.graph import Graph, Path, Ref
from fstruct.values.types import LAST, MEMBERS, Type
from grammar.tdl.contents import TypedContents
from grammar.tdl.property_mapping import MappingRule

_USUAL_SORTS = [
    MappingRule((name,), (letter,), False)
    for name, letter in [("event", "e"), ("ref-ind", "x"), ("individual", "i"), ("handle", "h")]
]
"""For a grammar without a variable property mapping."""
_NO_ROLES = ("PRED", "LBL", "WLINK", "LNK", "CFROM", "CTO")
_NO_PROPERTIES = ("INSTLOC", "SORT")
_CONSTANT = "CARG"
_QUOTE_IT = " "
"""PyDelphin puts a predicate in quotes only if it has such a sign. But without quotes, it cannot
read some predicates back, such as `_hund_dog_n_rel`."""


def mrs_text(sign: Graph, typed: TypedContents) -> str | None:
    """Return the MRS of `sign` as SimpleMRS, or None if it has none. Needs PyDelphin."""
    unifier = TypedUnifier()
    meaning = unifier.value_at(unifier.add(sign)[0], typed.configuration.features("semantics-path"))
    if meaning is None or unifier.value_at(meaning, ("RELS",)) is None:
        return None
    codec = delphin("codecs.simplemrs", "writing an MRS")
    text = codec.encode(_Extraction(unifier, typed).mrs(meaning), lnk=False)
    return str(text).replace(f'{_QUOTE_IT}" LBL:', '" LBL:')


class _Extraction:
    def __init__(self, unifier: TypedUnifier, typed: TypedContents) -> None:
        self._unifier, self._typed, self._settings = unifier, typed, typed.configuration
        self._names: dict[Ref, str] = {}
        self._properties: dict[str, dict[str, str]] = {}

    def mrs(self, meaning: Ref) -> Any:
        classes, settings = delphin("mrs", "writing an MRS"), self._settings
        is_invented = settings.is_on("invent-ltop")
        if is_invented:
            self._new_name("h")  # h0
        top = self._variable(meaning, ("HOOK", "LTOP"))
        index = self._variable(meaning, ("HOOK", "INDEX"))
        relations = [classes.EP(*self._relation(each)) for each in self._list(meaning, ("RELS",))]
        scopes = [("h0", "qeq", top)] if is_invented and top else []
        scopes += self._constraints(self._list(meaning, ("HCONS",)), ("HARG",), ("LARG",))
        links: list[tuple[str, str, str]] = []
        if settings.is_on("enable-icons"):
            links += self._constraints(
                self._list(meaning, settings.features("mrs-icons-list") or ("ICONS",)),
                settings.features("icons-left") or ("IARG1",),
                settings.features("icons-right") or ("IARG2",),
            )
        return classes.MRS(
            "h0" if is_invented and top else top,
            index,
            relations,
            [classes.HCons(*each) for each in scopes],
            [classes.ICons(*each) for each in links],
            self._properties,
        )

    def _list(self, meaning: Ref, path: Path) -> list[Ref]:
        """Return the members of a list, a difference list or an append list."""
        unifier = self._unifier
        holder = unifier.value_at(meaning, path[:-1] if path[-1] == MEMBERS else path)
        if holder is None or unifier.value_at(holder, (MEMBERS,)) is None:
            return [] if holder is None else unifier.members(holder)
        return unifier.members(holder, (MEMBERS,), unifier.value_at(holder, (LAST,)))

    def _relation(self, relation: Ref) -> tuple[str, str, dict[str, str]]:
        """Return the predicate, the label and the arguments."""
        type_ = self._unifier.type_of(relation)
        predicate = self._type_at(relation, ("PRED",)) or type_
        label = self._variable(relation, ("LBL",)) or self._new_name("h")
        deleted = (*_NO_ROLES, *self._settings.features("mrs-deleted-roles"))
        arguments = {}
        for role in sorted(set(type_.hierarchy.features_of(type_)).difference(deleted)):
            value = self._type_at(relation, (role,))
            if value and role == _CONSTANT:
                arguments[role] = _spelling(value)
            elif value and value.text is None:
                arguments[role] = self._variable(relation, (role,)) or ""
        if predicate.text is not None or predicate.name.startswith("_"):
            return _spelling(predicate) + _QUOTE_IT, label, arguments
        return _spelling(predicate), label, arguments

    def _constraints(
        self, members: list[Ref], left: Path, right: Path
    ) -> Iterator[tuple[str, str, str]]:
        for member in members:
            first, second = self._variable(member, left), self._variable(member, right)
            if first and second:
                yield first, _spelling(self._unifier.type_of(member)), second

    def _type_at(self, ref: Ref, path: Path) -> Type | None:
        value = self._unifier.value_at(ref, path)
        return None if value is None else self._unifier.type_of(value)

    def _new_name(self, sort: str) -> str:
        name = f"{sort}{len(self._properties)}"
        self._properties[name] = {}
        return name

    def _variable(self, ref: Ref, path: Path) -> str | None:
        node = self._unifier.value_at(ref, path)
        if node is None:
            return None
        if node not in self._names:
            self._names[node] = self._new_variable(node)
        return self._names[node]

    def _new_variable(self, node: Ref) -> str:
        mapping, type_ = self._typed.property_mapping, self._unifier.type_of(node)
        own_sorts = self._mapped(mapping.sorts, [type_], "") if mapping else []
        sort = next(filter(None, own_sorts[:1] + self._mapped(_USUAL_SORTS, [type_], "")), "u")
        name = self._new_name(sort)
        if mapping is None:
            self._properties[name] = dict(self._all_properties(node, ()))
            return name
        for paths, names, rules in mapping.properties:
            values = self._mapped(rules, [self._type_at(node, path) for path in paths], sort)
            self._properties[name] |= {n: v for n, v in zip(names, values, strict=False) if v}
        return name

    def _all_properties(self, node: Ref, path: Path) -> Iterator[tuple[str, str]]:
        """Without a mapping, each value of a variable that says something is a property."""
        assert type(node) is int
        arcs = self._unifier.arcs(node)
        if path and not arcs:
            yield ".".join(path), _spelling(self._unifier.type_of(node))
        for feature, value in sorted(arcs.items()):
            if feature not in _NO_PROPERTIES and len(path) < 3:
                yield from self._all_properties(value, (*path, feature))

    def _mapped(
        self, rules: Sequence[MappingRule] | None, types: Sequence[Type | None], sort: str
    ) -> list[str]:
        """Return what the first rule that matches gives for `types`. "" stands for no value."""
        for inner, outer, is_exact in rules or ():
            pairs = zip(inner, types, strict=True)
            if all(self._matches(name, type_, is_exact, sort) for name, type_ in pairs):
                own = [_spelling(each) if each else "" for each in types] + [""] * len(outer)
                return [{"*": own[at], "!": ""}.get(name, name) for at, name in enumerate(outer)]
        return []

    def _matches(self, name: str, type_: Type | None, is_exact: bool, sort: str) -> bool:
        if type_ is None:
            return name in ("!", f"[{sort}]")
        wanted = self._typed.hierarchy.order.written.get(name)
        if name == "*" or wanted is type_:
            return True
        return bool(wanted and not is_exact and wanted.subsumes(type_))


def _spelling(type_: Type) -> str:
    """A bound that no one wrote has spaces in its name, which SimpleMRS cannot have."""
    return type_.name.replace(" & ", "+") if type_.text is None else type_.text
