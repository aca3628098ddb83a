"""Builds the rules of one line: each alternative, with the equations that follow the line."""

import re
from collections.abc import Collection, Hashable, Sequence
from typing import TypeAlias

from fstruct.errors import NotationError, ReadError
from fstruct.notation import syntax
from fstruct.notation.builder import Builder
from fstruct.notation.declarations import Declarations, Parameters, fill_in, mentions
from fstruct.notation.hints import with_closest
from fstruct.notation.parser import feature_name
from fstruct.values.graph import NAME, Graph, Ref
from grammar.files.source import Line, Source
from grammar.notation.patterns import ListNames, expanded
from grammar.notation.reader.hints import bad_probability, space_before_bracket
from grammar.notation.reader.statements import Alternative, PathEquation, RuleLine, WrittenCategory
from grammar.rule import Rule, Symbol, Word, bare_category, renumbered

EPSILONS = frozenset("εϵ")
_PATH = re.compile(r"\s*[\w*-]+(?:\s+[^\s().,\\&|=]+)*\s*")
_FEATURE = re.compile(r"""(?![+–—−])[^()<>"'=\[\],#\\-]+(?:-[^()<>"'=\[\],#\\-]+)*""")
_CONNECTIVES = frozenset(["not", "and", "or", "implies", "iff"])
_Equations: TypeAlias = Sequence[tuple[Line, PathEquation]]


def category_name(category: WrittenCategory) -> str:
    while isinstance(category, syntax.Tagged):
        category = category.value
    if isinstance(category, syntax.Structure):
        return category.name
    return category if isinstance(category, str) else ""


class RuleBuilder:
    """Builds rules from parsed lines. `defined` holds all left-side names of the grammar."""

    def __init__(self, declarations: Declarations, defined: Collection[str]) -> None:
        self.declarations = declarations
        self._defined = defined
        self._epsilons = EPSILONS.difference(defined)
        self._list_names = ListNames(declarations, defined)
        self._models: dict[Hashable, Rule] = {}
        """An entry for each parsed mother, by its `id`. Further entries share that one's graph."""
        self._mentions: dict[int, list[str]] = {}
        """For each line of a paradigm, by its `id`, the parameters that its mother mentions."""

    def category(self, category: WrittenCategory, line: Line) -> Graph:
        """Build a category outside any rule, such as the start. Raises `NotationError`."""
        if isinstance(category, str):
            return bare_category(category)
        builder = Builder(self.declarations)
        root = builder.value(category)
        _name(builder, root, category, line)
        return builder.finish([root])[0]

    def rules(
        self, line: Line, rule: RuleLine, equations: _Equations, parameters: Parameters
    ) -> list[Rule]:
        """Return the rules for each alternative of `rule`, with `equations` applied.

        Raises `NotationError` for a mistake in `line`, and `ReadError` for one in an equation.
        """
        rules = []
        models = {} if parameters else self._models  # in a paradigm, they hold for this use only
        for alternative in rule.alternatives:
            daughters, kept = self._daughters(alternative, parameters)
            stop = 0 if equations else alternative.stop
            source = Source(line, "written", rule.alternatives[0].start, alternative.start, stop)
            if isinstance(rule.mother, str):
                whole = Rule(rule.mother, daughters, source=source)  # type: ignore[arg-type]
            elif equations or any(type(each) is not Word for each in daughters):
                whole = self._build(rule.mother, daughters, source, equations, parameters)
            elif model := models.get(id(rule.mother)):
                whole = model.with_body(daughters, source)  # type: ignore[arg-type]
            else:
                whole = self._build(rule.mother, daughters, source, (), parameters)
                models[id(rule.mother)] = whole
            whole.probability = alternative.probability
            if alternative.parts:
                rules += expanded(whole, renumbered(alternative.parts, kept), self._list_names)
            else:
                rules.append(whole)
        return rules

    def entry(self, line: Line, rule: RuleLine, parameters: Parameters) -> Rule:
        """Like `rules`, for a line of a paradigm whose right side is one word.

        Its category is the same for many stems, so it is built once and then reused.
        """
        if id(rule) not in self._mentions:
            self._mentions[id(rule)] = [n for n in mentions(rule.mother) if n in parameters]
        key = id(rule), *[parameters[name].fingerprint for name in self._mentions[id(rule)]]
        if key not in self._models:
            (self._models[key],) = self.rules(line, rule, (), parameters)
        body, _ = self._daughters(rule.alternatives[0], parameters)
        return self._models[key].with_body(body, Source(line))  # type: ignore[arg-type]

    def _daughters(
        self, alternative: Alternative, parameters: Parameters
    ) -> tuple[tuple[WrittenCategory | Word, ...], Sequence[int]]:
        """Fill in the words, and drop what stands for nothing. Also return which ones are kept."""
        daughters = alternative.daughters
        if parameters:
            daughters = tuple(
                Word(fill_in(d.text, parameters, alternative.start)) if type(d) is Word else d
                for d in daughters
            )
        if not any(map(self._is_nothing, daughters)):
            return daughters, range(len(daughters))
        kept = [at for at, daughter in enumerate(daughters) if not self._is_nothing(daughter)]
        return tuple(daughters[at] for at in kept), kept

    def _is_nothing(self, daughter: WrittenCategory | Word) -> bool:
        if type(daughter) is str:
            return daughter in self._epsilons
        if type(daughter) is syntax.Structure:
            return daughter.name in self._epsilons and not (daughter.entries or daughter.slash)
        return type(daughter) is Word and not daughter.text

    def _build(
        self,
        mother: syntax.Value,
        daughters: Sequence[WrittenCategory | Word],
        source: Source,
        equations: _Equations,
        parameters: Parameters,
    ) -> Rule:
        """Build all categories of a rule into one graph, and apply `equations` to it."""
        builder = Builder(self.declarations, parameters)
        symbols: list[Symbol] = []
        roots: list[Ref | None] = []  # a word has None
        for part in (mother, *daughters):
            if isinstance(part, Word):
                symbols.append(part)
                roots.append(None)
            else:
                assert not isinstance(part, str)
                root = builder.value(part)
                symbols.append(_name(builder, root, part, source.statement))
                roots.append(root)
        for line, equation in equations:
            try:
                self._apply(builder, equation, symbols, roots)
            except NotationError as mistake:
                raise ReadError([line.problem(mistake)]) from None
        graph, variables = builder.finish(root for root in roots if root is not None)
        return Rule(str(symbols[0]), tuple(symbols[1:]), graph, source=source, variables=variables)

    def _apply(
        self,
        builder: Builder,
        equation: PathEquation,
        symbols: list[Symbol],
        roots: list[Ref | None],
    ) -> None:
        def follow(path: str, offset: int) -> Ref | None:
            """Return the value at `path`, or None if the path runs through an atom."""
            anchor, *features = path.split() or [""]
            ref = roots[_position(anchor, symbols, offset)]
            for feature in features:
                if not _FEATURE.fullmatch(feature):
                    message, hint = (
                        f"{feature} cannot be a feature",
                        "a path looks like <NP AGR NUM>",
                    )
                    raise NotationError(offset + path.rindex(feature), message, hint, code="path")
                if ref is not None:
                    ref = builder.unifier.extend(ref, feature_name(feature))
            return ref

        offset, path, value = equation
        left = follow(path, offset + len("<"))
        if isinstance(value, syntax.TermText) and self._is_path(value.text):
            right = follow(value.text, value.offset)
        else:
            right = builder.value(value, feature_name(path.split()[-1]))
        message = "this equation contradicts its rule or an equation before it"
        builder.equate(left, right, offset, message)
        assert left is not None
        if not builder.unifier.is_acyclic(left):
            message = "this equation makes a value contain itself"
            raise NotationError(offset, message, code="circular")

    def _is_path(self, text: str) -> bool:
        """Return whether `<text>` is a path, like `<N AGR>` or `<N>`.

        Otherwise it is a logic term, like `<john>` or `<walk(x)>`.
        """
        if not _PATH.fullmatch(text):
            return False
        first, *others = text.split()
        if others:
            return first in self._defined or not _CONNECTIVES & {first, *others}
        return first.isdecimal() or first in self._defined


def _position(anchor: str, symbols: list[Symbol], offset: int) -> int:
    """Return the position that a path's `anchor` names: 0 is the mother, 1 the first daughter."""

    def refusal(message: str, hint: str = "") -> NotationError:
        return NotationError(offset, message, hint, code="path")

    if anchor.isdecimal() and len(anchor) < 10:  # Python refuses to read very long numbers
        if int(anchor) >= len(symbols):
            raise refusal(f"the rule has no daughter {anchor}", "<0 …> is the mother")
        if isinstance(symbols[int(anchor)], Word):
            raise refusal(f"daughter {anchor} is a word, and words have no features")
        return int(anchor)
    places = [index for index, symbol in enumerate(symbols) if symbol == anchor]
    if not places:
        hint = "a path starts with a category that each alternative has, or its number"
        names = [symbol for symbol in symbols if isinstance(symbol, str)]
        raise with_closest(refusal(f'the rule has no category "{anchor}"', hint), anchor, names)
    if len(places) > 1:
        hint = "use its number: " + " or ".join(f"<{place} …>" for place in places)
        raise refusal(f"the rule has {anchor} more than once", hint)
    return places[0]


def _name(builder: Builder, root: Ref, category: syntax.Value, line: Line) -> str:
    """Return the name of `category`, which was built as `root`. Refuse one that has none."""
    node = builder.unifier.find(root)
    name = builder.unifier.arcs(node).get(NAME) if isinstance(node, int) else None
    if isinstance(name, str):
        return name
    offset = getattr(category, "offset", 0)
    if name is not None:
        hint = "write the rule once for each category; a variable can name a gap: VP/?x"
        raise NotationError(offset, "a category needs a fixed name", hint, code="nameless")
    if mistake := bad_probability(line.text, offset):
        raise mistake
    before = line.text[:offset].rstrip()
    if re.search(r"\w$", before) and not before.endswith("start"):
        raise space_before_bracket(line.text, offset, is_certain=line.text[offset] == "[")
    hint = "put one before the bracket: NP[…]"
    raise NotationError(offset, "this category has no name", hint, code="nameless")
