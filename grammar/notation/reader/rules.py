"""Builds the rules of one line, with the equations that follow it, and those of one `%use`."""

import re
import sys
from collections.abc import Collection, Hashable, Sequence
from typing import NamedTuple, TypeAlias
from unicodedata import normalize

from fstruct.errors import NotationError, ReadError
from fstruct.notation import syntax
from fstruct.notation.builder import Builder
from fstruct.notation.declarations import (
    LONGEST_TEXT,
    Argument,
    Declarations,
    Parameters,
    fill_in,
    mentions,
)
from fstruct.notation.hints import with_closest
from fstruct.notation.parser import feature_name
from fstruct.values.graph import NAME, Graph, Ref
from grammar.files.source import Line, Source
from grammar.notation.patterns import Expander, ListNames
from grammar.notation.reader import statements
from grammar.notation.reader.hints import bad_probability, space_before_bracket
from grammar.notation.reader.statements import Alternative, PathEquation, RuleLine, Use
from grammar.rule import Pattern, Rule, Symbol, Word, bare_category, renumbered

EPSILONS = frozenset("εϵ")
_PATH = re.compile(r"\s*[\w*-]+(?:\s+[^\s().,\\&|=]+)*\s*")
_FEATURE = re.compile(r"""(?![+–—−])[^()<>"'=\[\],#\\-]+(?:-[^()<>"'=\[\],#\\-]+)*""")
_CONNECTIVES = frozenset(["not", "and", "or", "implies", "iff"])
_Daughter: TypeAlias = statements.WrittenCategory | Word
_Roots: TypeAlias = list[Ref | None]  # of the mother and each daughter; a word has None
_Equations: TypeAlias = Sequence[tuple[Line, PathEquation]]
_FIRST_BLANK = 0xD800  # a blank is one of the 2,048 surrogate characters, which no text has
_MOST_BLANKS = 1000  # a paradigm with more parameters gets no template


def category_name(category: statements.WrittenCategory) -> str:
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

    def category(self, category: statements.WrittenCategory, line: Line) -> Graph:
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
                pattern = Pattern(whole, renumbered(alternative.parts, kept))
                rules += Expander(pattern, self._list_names).rules()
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
    ) -> tuple[tuple[_Daughter, ...], Sequence[int]]:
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

    def _is_nothing(self, daughter: _Daughter) -> bool:
        if type(daughter) is str:
            return daughter in self._epsilons
        if type(daughter) is syntax.Structure:
            return daughter.name in self._epsilons and not (daughter.entries or daughter.slash)
        return type(daughter) is Word and not daughter.text

    def _build(
        self,
        mother: syntax.Value,
        daughters: Sequence[_Daughter],
        source: Source,
        equations: _Equations,
        parameters: Parameters,
    ) -> Rule:
        """Build all categories of a rule into one graph, and apply `equations` to it."""
        builder = Builder(self.declarations, parameters)
        symbols: list[Symbol] = []
        roots: _Roots = []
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
        self, builder: Builder, equation: PathEquation, symbols: list[Symbol], roots: _Roots
    ) -> None:
        def follow(path: str, offset: int) -> Ref | None:
            """Return the value at `path`, or None if the path runs through an atom."""
            anchor, *features = path.split() or [""]
            ref = roots[_position(anchor, symbols, offset)]
            for feature in features:
                if not _FEATURE.fullmatch(feature):
                    message = f"{feature} cannot be a feature"
                    hint = "a path looks like <NP AGR NUM>"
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


class _Outline(NamedTuple):
    """What is known of a paradigm whose lines, also those of nested ones, are one-word entries."""

    in_categories: frozenset[str]
    """The parameters that may reach a category. The others only become parts of words."""
    lines: int  # how many lines one `%use` expands


class _Template:
    """The entries of a paradigm, with blanks in their words."""

    def __init__(self, rules: Sequence[Rule], blanks: int) -> None:
        # Turn each word into a pattern for `str.format`.
        table = {_FIRST_BLANK + number: f"{{{number}}}" for number in range(blanks)}
        table |= {ord("{"): "{{", ord("}"): "}}"}
        self._entries = [(sys.intern((rule.word or "").translate(table)), rule) for rule in rules]
        self.longest_word = max((len(rule.word or "") for rule in rules), default=0)

    def filled(self, texts: Sequence[str], source: Source) -> list[Rule]:
        """Return the entries with `texts` in the blanks. An empty word gives an empty rule."""
        rules = []
        for pattern, model in self._entries:
            word = normalize("NFC", pattern.format(*texts))
            rules.append(model.with_body((Word(word),) if word else (), source))
        return rules


class Paradigms(dict[str, statements.ParadigmBlock]):
    """The paradigms of one grammar, by name.

    Uses that differ only in their words share one expansion. `%use weak(lach, gelacht, @frame)` is
    expanded with blanks for "lach" and "gelacht", which gives a template. Each further verb with
    that frame only fills in the blanks, and its entries share their graphs with the first verb's.
    """

    def __init__(self) -> None:
        self._outlines: dict[str, _Outline | None] = {}
        self._templates: dict[tuple[str | None, ...], _Template] = {}

    def rules(self, use: Use, line: Line, builder: RuleBuilder) -> list[Rule]:
        """Return the rules of `use`, which stands in `line`. Raises as `RuleBuilder.rules` does."""
        source = Source(line, "paradigm")
        rules = self._from_template(use, source, builder)
        if rules is None:
            rules = self._expand(use, line, builder, {}, ())
            for rule in rules:
                rule.source = rule.as_written.source = source
        return rules

    def _expand(
        self, use: Use, line: Line, builder: RuleBuilder, outer: Parameters, within: tuple[str, ...]
    ) -> list[Rule]:
        """`within` names the paradigms inside which `use` stands; the last one has `outer`."""
        if use.name in within:
            raise NotationError(use.offset, f"the paradigm {use.name} uses itself", code="circular")
        paradigm = self._paradigm_of(use, builder)
        parameters = {}
        for name, value in zip(paradigm.header.parameters, use.arguments, strict=True):
            if type(value) is syntax.Macro and value.name in outer:
                parameters[name] = outer[value.name]
            else:
                parameters[name] = Argument(value, outer, line)
        rules: list[Rule] = []
        within = (*within, use.name)
        for entry in paradigm.entries:
            builder.declarations.count_expansion()
            inner = entry.statement
            try:
                if isinstance(inner, Use):
                    rules += self._expand(inner, entry.line, builder, parameters, within)
                elif inner and inner.is_one_word and not entry.equations:
                    rules.append(builder.entry(entry.line, inner, parameters))
                elif inner:
                    rules += builder.rules(entry.line, inner, entry.equations, parameters)
            except NotationError as mistake:
                mistake.move(use.offset, written_in=entry.line)
                mistake.message += f" ({Source(entry.line).place}, in the paradigm {use.name})"
                raise
        return rules

    def _paradigm_of(self, use: Use, builder: RuleBuilder) -> statements.ParadigmBlock:
        offset, name, arguments = use
        if name not in self:
            message = f"the paradigm {name} is not defined"
            mistake = NotationError(offset, message, code="undefined-paradigm")
            raise with_closest(mistake, name, builder.declarations.for_hint(self))
        parameters = self[name].header.parameters
        if len(arguments) != len(parameters):
            message = f"{name} takes {len(parameters)} arguments, not {len(arguments)}"
            hint = f"it is {name}({', '.join(parameters)})"
            raise NotationError(offset, message, hint, code="arguments")
        return self[name]

    def _from_template(self, use: Use, source: Source, builder: RuleBuilder) -> list[Rule] | None:
        """Return the rules of `use`, or None if no template can serve it."""
        outline = self._outline(use.name)
        if outline is None:
            return None
        key: list[str | None] = [use.name]
        texts: list[str] = []
        values = list(use.arguments)
        for at, name in enumerate(self._paradigm_of(use, builder).header.parameters):
            argument = Argument(values[at], {}, source.statement)
            if argument.text is None or name in outline.in_categories:
                key.append(argument.fingerprint)
            else:
                key.append(None)
                values[at] = syntax.Choice(0, (chr(_FIRST_BLANK + len(texts)),))
                texts.append(argument.text)
        if template := self._templates.get(tuple(key)):
            builder.declarations.count_expansion(outline.lines)
        else:
            with_blanks = use._replace(arguments=tuple(values))
            rules = self._expand(with_blanks, source.statement, builder, {}, ())
            template = self._templates[tuple(key)] = _Template(rules, len(texts))
        if template.longest_word * max(map(len, texts), default=0) > LONGEST_TEXT:
            return None  # the ordinary expansion finds out whether a word is really too long
        return template.filled(texts, source)

    def _outline(self, name: str) -> _Outline | None:
        """Return None for a paradigm that has other rules than entries, or a wrong `%use`."""
        if name in self._outlines or name not in self:
            return self._outlines.get(name)
        self._outlines[name] = None  # this stays if the paradigm uses itself
        paradigm = self[name]
        in_categories: set[str] = set()
        lines = len(paradigm.entries)
        for entry in paradigm.entries:
            statement = entry.statement
            if isinstance(statement, RuleLine) and statement.is_one_word and not entry.equations:
                in_categories.update(mentions(statement.mother))
            elif isinstance(statement, Use) and (inner := self._outline(statement.name)):
                lines += inner.lines
                parameters = self[statement.name].header.parameters
                for parameter, value in zip(parameters, statement.arguments, strict=False):
                    if parameter in inner.in_categories:
                        in_categories.update(mentions(value))
            else:
                return None
        if 0 < len(paradigm.header.parameters) <= _MOST_BLANKS:
            self._outlines[name] = _Outline(frozenset(in_categories), lines)
        return self._outlines[name]
