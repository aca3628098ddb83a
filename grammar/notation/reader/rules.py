"""Builds the rules of one line: each alternative, with the equations that follow the line."""

import re
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence

from fstruct.errors import NotationError, ReadError
from fstruct.notation import syntax
from fstruct.notation.builder import Builder
from fstruct.notation.declarations import Argument, Declarations, fill_in, mentions
from fstruct.notation.hints import did_you_mean
from fstruct.notation.parser import feature_name
from fstruct.values.graph import NAME, Graph, Ref
from grammar.files.source import Line, Source
from grammar.notation.groups import renumbered
from grammar.notation.patterns.expanding import expanded
from grammar.notation.reader.hints import bad_probability, space_before_bracket
from grammar.notation.reader.statements import Alternative, PathEquation, RuleLine, WrittenCategory
from grammar.rule import Rule, Symbol, Word, bare_category, name_of

EPSILONS = frozenset("εϵ")
_PATH = re.compile(r"\s*[\w*-]+(?:\s+[^\s().,\\&|=]+)*\s*")
_FEATURE = re.compile(r"""(?![+–—−])[^()<>"'=\[\],#\\-]+(?:-[^()<>"'=\[\],#\\-]+)*""")
_CONNECTIVES = frozenset(["not", "and", "or", "implies", "iff"])


def category_name(category: WrittenCategory) -> str:
    while isinstance(category, syntax.Tagged):
        category = category.value
    if isinstance(category, syntax.Structure):
        return category.name
    return category if isinstance(category, str) else ""


class RuleBuilder:
    """Builds rules from parsed lines. `defined` holds all left-side names of the grammar."""

    def __init__(self, declarations: Declarations, defined: Collection[str]) -> None:
        self._declarations = declarations
        self._defined = defined
        self._mentions: dict[int, list[str] | None] = {}
        self._models: dict[Hashable, Rule] = {}
        self._entry_of: dict[int, Rule] = {}
        self._empty = EPSILONS.difference(defined)

    def category(self, category: WrittenCategory, line: Line) -> Graph:
        """Build a category outside any rule, such as the start. Raises `NotationError`."""
        if isinstance(category, str):
            return bare_category(category)
        builder = Builder(self._declarations)
        root = builder.value(category)
        _name(builder, root, category, line)
        return builder.finish([root])[0]

    def rules(
        self,
        line: Line,
        rule: RuleLine,
        equations: Sequence[tuple[Line, PathEquation]] = (),
        parameters: Mapping[str, Argument] | None = None,
    ) -> Iterator[Rule]:
        """Yield the rules for each alternative of `rule`, with `equations` applied.

        Raises `NotationError` for a mistake in `line`, and `ReadError` for one in an equation.
        """
        built = self._whole_rules(line, rule, equations, parameters)
        for alternative, whole in zip(rule.alternatives, built, strict=True):
            if not alternative.parts:
                yield whole
                continue
            singles = (alternative._replace(daughters=(each,)) for each in alternative.daughters)
            kept = [at for at, single in enumerate(singles) if self._daughters(single, parameters)]
            parts = renumbered(alternative.parts, kept)
            yield from expanded(whole, parts, self._declarations, self._defined)

    def _whole_rules(
        self,
        line: Line,
        rule: RuleLine,
        equations: Sequence[tuple[Line, PathEquation]],
        parameters: Mapping[str, Argument] | None,
    ) -> Iterator[Rule]:
        """Yield one rule for each alternative, which has each written daughter once."""
        head = rule.alternatives[0].start
        # Lexical entries with the same mother share one graph.
        lexicon = {} if parameters else self._entry_of
        for alternative in rule.alternatives:
            stop = 0 if equations else alternative.stop
            source = Source(line, "written", head, alternative.start, stop)
            daughters = self._daughters(alternative, parameters)
            probability = alternative.probability
            if isinstance(rule.mother, str):
                yield Rule(rule.mother, daughters, probability=probability, source=source)  # type: ignore[arg-type]
                continue
            only_words = not equations and all(type(daughter) is Word for daughter in daughters)
            if only_words and (lexical := lexicon.get(id(rule.mother))):
                name, graph, variables = lexical.name, lexical.graph, lexical.variables
                body: tuple[Symbol, ...] = daughters  # type: ignore[assignment]
            else:
                builder = Builder(self._declarations, parameters)
                symbols, roots = self._unify(builder, line, (rule.mother, *daughters), equations)
                graph, variables = builder.finish(root for root in roots if root is not None)
                name, body = name_of(graph) or "", tuple(symbols[1:])
            built = Rule(
                name, body, graph, probability=probability, source=source, variables=variables
            )
            if only_words:
                lexicon[id(rule.mother)] = built
            yield built

    def entries(self, line: Line, rule: RuleLine, parameters: Mapping[str, Argument]) -> list[Rule]:
        """Like `rules`, but for a line of a paradigm.

        Most such lines are lexical entries whose category is the same for many stems. That category
        is built once and then reused.
        """
        if id(rule) not in self._mentions:
            mentioned = [name for name in mentions(rule.mother) if name in parameters]
            self._mentions[id(rule)] = mentioned if rule.is_one_word else None
        names = self._mentions[id(rule)]
        if names is None:
            return list(self.rules(line, rule, (), parameters))
        key = id(rule), *[parameters[name].fingerprint for name in names]
        model = self._models.get(key)
        if model is None:
            (model,) = self.rules(line, rule, (), parameters)
            self._models[key] = model
        start, _, (word,), probability, _, _ = rule.alternatives[0]
        text = fill_in(word.text, parameters, start)  # type: ignore[union-attr]
        body = (Word(text),) if text else ()
        return [
            Rule(model.name, body, model.graph, probability=probability, variables=model.variables)
        ]

    def _daughters(
        self, alternative: Alternative, parameters: Mapping[str, Argument] | None
    ) -> tuple[WrittenCategory | Word, ...]:
        daughters = alternative.daughters
        if parameters:
            filled = (
                Word(fill_in(d.text, parameters, alternative.start)) if type(d) is Word else d
                for d in daughters
            )
            daughters = tuple(d for d in filled if type(d) is not Word or d.text)
        if any(map(self._is_epsilon, daughters)):
            return tuple(d for d in daughters if not self._is_epsilon(d))
        return daughters

    def _is_epsilon(self, daughter: WrittenCategory | Word) -> bool:
        if type(daughter) is syntax.Structure:
            return daughter.name in self._empty and not (daughter.entries or daughter.slash)
        return type(daughter) is str and daughter in self._empty

    def _unify(
        self,
        builder: Builder,
        line: Line,
        parts: Sequence[WrittenCategory | Word],
        equations: Sequence[tuple[Line, PathEquation]],
    ) -> tuple[list[Symbol], list[Ref | None]]:
        """Build the mother and the daughters in `parts`, and apply `equations` to them.

        Return the symbol and the root node of each part. The root of a word is None.
        """
        symbols: list[Symbol] = []
        roots: list[Ref | None] = []
        for part in parts:
            if isinstance(part, Word):
                symbols.append(part)
                roots.append(None)
            else:
                assert not isinstance(part, str)
                roots.append(root := builder.value(part))
                symbols.append(_name(builder, root, part, line))
        for equation_line, equation in equations:
            try:
                self._apply(builder, equation, symbols, roots)
            except NotationError as mistake:
                raise ReadError([equation_line.problem(mistake)]) from None
        return symbols, roots

    def _apply(
        self,
        builder: Builder,
        equation: PathEquation,
        symbols: list[Symbol],
        roots: list[Ref | None],
    ) -> None:
        def follow(path: str, offset: int) -> Ref | None:
            anchor, *features = path.split() or [""]
            ref = roots[_position(anchor, symbols, offset)]
            for feature in features:
                if not _FEATURE.fullmatch(feature):
                    message, hint = (
                        f"{feature} cannot be a feature",
                        "a path looks like <NP AGR NUM>",
                    )
                    raise NotationError(offset + path.rindex(feature), message, hint)
                ref = None if ref is None else builder.unifier.extend(ref, feature_name(feature))
            return ref

        left, value = follow(equation.path, equation.offset + 1), equation.value
        if isinstance(value, syntax.TermText) and self._is_path(value.text):
            right = follow(value.text, value.offset)
        else:
            right = builder.value(value, feature_name(equation.path.split()[-1]))
        message = "this equation contradicts its rule or an equation before it"
        builder.equate(left, right, equation.offset, message)
        assert left is not None
        if not builder.unifier.is_acyclic(left):
            raise NotationError(equation.offset, "this equation makes a value contain itself")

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
    if anchor.isdecimal() and len(anchor) < 10:
        if int(anchor) >= len(symbols):
            raise NotationError(offset, f"the rule has no daughter {anchor}", "<0 …> is the mother")
        if isinstance(symbols[int(anchor)], Word):
            raise NotationError(offset, f"daughter {anchor} is a word, and words have no features")
        return int(anchor)
    places = [index for index, symbol in enumerate(symbols) if symbol == anchor]
    if not places:
        hint = did_you_mean(anchor, [symbol for symbol in symbols if isinstance(symbol, str)])
        hint = hint or "a path starts with a category that each alternative has, or its number"
        raise NotationError(offset, f'the rule has no category "{anchor}"', hint)
    if len(places) > 1:
        hint = "use its number: " + " or ".join(f"<{place} …>" for place in places)
        raise NotationError(offset, f"the rule has {anchor} more than once", hint)
    return places[0]


def _name(builder: Builder, root: Ref, category: syntax.Value, line: Line) -> str:
    node = builder.unifier.find(root)
    name = builder.unifier.arcs(node).get(NAME) if isinstance(node, int) else None
    if isinstance(name, str):
        return name
    offset = getattr(category, "offset", 0)
    if name is not None:
        hint = "write the rule once for each category; a variable can name a gap: VP/?x"
        raise NotationError(offset, "a category needs a fixed name", hint)
    if mistake := bad_probability(line.text, offset):
        raise mistake
    before = line.text[:offset].rstrip()
    if re.search(r"\w$", before) and not before.endswith("start"):
        raise space_before_bracket(len(before))
    raise NotationError(offset, "this category has no name", "put one before the bracket: NP[…]")
