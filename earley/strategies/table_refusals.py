"""Why a table cannot be made or followed, in words, and what a user can do about it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from earley.errors import StrategyError
from fstruct import LimitError, Limits
from grammar import Grammar, Rule, TransformError
from grammar.analysis.cycles import left_recursion
from grammar.rule import Word
from grammar.tables.conflicts import conflicts_of
from grammar.tables.ll import LLTable
from grammar.tables.lr import TITLES, LRTable
from grammar.tables.productions import Productions
from grammar.transforms import transform_with_notes
from grammar.transforms.backbone import backbone

KINDS = ["ll", *TITLES]
_RULES_NAMED = 6  # more would hide the advice below them

# Advice is only an extra, so its trials must be quick.
_MOST_LOOKAHEAD = 3
_TRIAL_SHARE = 10  # a trial table gets this part of `max_table_size`
_TRIAL_EXPANSION = 10_000  # `max_expansion` for a trial transform
_MOST_RULES = 3000  # a larger grammar gets no trial transform
_TRANSFORMS = [["left-factor"], ["remove-left-recursion"], ["remove-left-recursion", "left-factor"]]


def table_of(grammar: Grammar, kind: str, lookahead: int, limits: Limits) -> LLTable | LRTable:
    """Build a table. Raises `StrategyError` for a kind that does not exist, or `LimitError`."""
    if kind not in KINDS:
        raise StrategyError(f"there is no kind of table {kind!r}; choose from {', '.join(KINDS)}")
    if lookahead < 1 or (lookahead > 1 and kind != "ll"):
        raise StrategyError(f"the {kind} table cannot have a lookahead of {lookahead} words")
    if kind == "ll":
        return LLTable(Productions(grammar), lookahead, limits)
    return LRTable(Productions(grammar), kind, limits)


def refuse_empty_language(grammar: Grammar, table: LLTable | LRTable) -> None:
    if not table.productions.is_productive(grammar.start_name):
        reason = f"{grammar.start_name} derives no sentence, so its {table.title} table is empty"
        raise _unproductive_error(grammar, reason)


def refuse_hidden_conflicts(grammar: Grammar, table: LLTable | LRTable, limits: Limits) -> None:
    if not any(table.conflicts()) and _hides_conflict(grammar, table, limits):
        reason = f"the {table.title} table would hide a conflict in rules that derive no words"
        raise _unproductive_error(grammar, reason)


def _hides_conflict(grammar: Grammar, table: LLTable | LRTable, limits: Limits) -> bool:
    """Return whether there is a conflict once each daughter that derives nothing has an entry."""
    productions = table.productions
    daughters = dict.fromkeys(symbol for rule in productions.useless for symbol in rule.body)
    names = [str(symbol) for symbol in daughters if not productions.is_productive(symbol)]
    if not names:
        return False
    whole = grammar.with_rules([*grammar.rules, *(Rule(name, (Word(name),)) for name in names)])
    return any(table_of(whole, table.kind, table.sets.k, limits).conflicts())


def _unproductive_error(grammar: Grammar, reason: str) -> StrategyError:
    from grammar.checks import check  # imported here to keep start-up short

    findings = [each for each in check(grammar) if each.code in ("undefined", "unproductive")]
    lines = [f"  {each.place}: {each.message}; {each.hint}" for each in findings]
    return StrategyError("\n".join([f"{reason}:", *_shortened(lines)]))


def refuse_conflicts(
    strategy: str, grammar: Grammar, table: LLTable | LRTable, limits: Limits
) -> None:
    """Raise `StrategyError` with the first conflict of `table`, if it has any."""
    conflict = next(conflicts_of(table), None)
    if conflict is None:
        return
    lines = []
    for action, production, text in conflict.choices:
        place = f"   ({production.rules[0].source.place})" if production.rules else ""
        lines.append(f"  {action} {text}{place}")
    options = f"--kind {table.kind}"
    if table.sets.k > 1:
        options += f" --lookahead {table.sets.k}"
    heading = f"the {table.title} table has a {conflict.kind} conflict {conflict.situation}"
    ending = f"`earley table GRAMMAR {options}` shows all conflicts."
    parts = [f"{strategy} cannot choose: {heading}:", *_shortened(lines)]
    raise StrategyError("\n".join([*parts, *advice(grammar, table, limits), ending]))


def _shortened(lines: list[str]) -> list[str]:
    if len(lines) <= _RULES_NAMED:
        return lines
    return [*lines[: _RULES_NAMED - 1], f"  … {len(lines) - _RULES_NAMED} more …", lines[-1]]


def advice(grammar: Grammar, table: LLTable | LRTable, limits: Limits) -> Iterator[str]:
    """Yield the ways to get rid of the conflicts of `table`. Each has been tried."""
    limits = replace(limits, max_table_size=limits.max_table_size // _TRIAL_SHARE)

    def works(kind: str, lookahead: int = 1, transforms: Sequence[str] = ()) -> bool:
        with suppress(LimitError, TransformError):
            changed = _trial_transform(grammar, transforms) if transforms else grammar
            trial = table_of(changed, kind, lookahead, limits)
            return not any(trial.conflicts()) and not _hides_conflict(changed, trial, limits)
        return False

    if isinstance(table, LLTable):
        for names in _TRANSFORMS:
            if len(grammar.rules) < _MOST_RULES and works("ll", table.k, names):
                yield f"After `earley transform GRAMMAR {' '.join(names)}`, it is {table.title}."
                break
        for k in range(table.k + 1, _MOST_LOOKAHEAD + 1):
            if works("ll", k):
                yield f"The grammar is LL({k}): use --lookahead {k}."
                break
        if not left_recursion(backbone(grammar)):
            yield "The grammar has no left recursion, so the strategy ll-star takes it."
        if works("lalr"):
            yield "The grammar is LALR, so the strategy lr takes it."
    else:
        stronger = KINDS[KINDS.index(table.kind) + 1 :]
        if kind := next(filter(works, stronger), None):
            yield f"The grammar is {TITLES[kind]}: use --kind {kind}."
    yield "The strategy glr takes every grammar."


def _trial_transform(grammar: Grammar, names: Sequence[str]) -> Grammar:
    """Transform `grammar` within a small limit, and give no warnings."""
    trial = grammar.with_rules(grammar.rules)
    limits = grammar.declarations.limits
    small = replace(limits, max_expansion=min(limits.max_expansion, _TRIAL_EXPANSION))
    trial.declarations = replace(grammar.declarations, limits=small)
    result, _ = transform_with_notes(trial, names)
    return result
