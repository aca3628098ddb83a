"""Says in words why one stack has died."""

from collections.abc import Sequence

from earley.parsing.classroom.conflicts import quoted
from earley.parsing.forest.nodes import Constituent
from earley.transitions.glr.parser import GLR
from earley.transitions.glr.stack import StateNode
from earley.transitions.system import why_not
from grammar.dotted import Category, DottedRule
from grammar.rule import Word
from grammar.tables.lr import LRItem
from grammar.tables.productions import END

_MOST_EXPECTED = 8
_LARGEST_LEXICON = 300
"""With more words than this, a message does not list those that could have come."""


def has_nothing_for(parser: GLR, node: StateNode) -> str:
    """Return the end of a message: what comes next, and what the state of `node` wants instead."""
    automaton, state = parser.automaton, node.state
    names = {*state.empty_names, *(item.production.name for item in state.reductions)}
    can_accept = state is automaton.goto(automaton.start, parser.task.start.name)

    def has_action(word: Word) -> bool:
        can_reduce = not names.isdisjoint(automaton.followed_by(word))
        return can_reduce or (can_accept if word == END else bool(automaton.goto(state, word)))

    words = automaton.productions.words
    expected = list(filter(has_action, words)) if len(words) <= _LARGEST_LEXICON else []
    found = " or ".join(quoted((word,)) for word in parser.next_words(node.position))
    listed = ", ".join(quoted((word,)) for word in expected[:_MOST_EXPECTED])
    more = f" and {len(expected) - _MOST_EXPECTED} more" * (len(expected) > _MOST_EXPECTED)
    only = f", only for {listed}{more}" * bool(expected)
    return f"has nothing for {found or 'an unknown word'}{only}"


def clash_in(
    parser: GLR, item: LRItem, base: StateNode, below: StateNode, last: Sequence[Constituent]
) -> str:
    """Return why a reduction has built nothing on `base`. One of its paths is unified again."""
    daughters, node = [list(last)], below
    for depth in reversed(range(item.dot - 1)):
        lower = next(each for each in node.edges if base in each.below(depth))
        daughters.insert(0, list(node.edges[lower]))
        node = lower
    daughters += [parser.phrases.empty(s, last[0].end) for s in item.production.body[item.dot :]]
    rules = [DottedRule.of(rule) for rule in item.production.rules]
    for name, options in zip(item.production.body, daughters, strict=True):
        if not options:
            return f"the features allow no empty {name}"
        results = (parser.phrases.unify(dotted, each) for dotted in rules for each in options)
        if not (advanced := list(dict.fromkeys(filter(None, results)))):
            clash = why_not(rules[0], Category(*options[0].category))
            return f"{clash} ({rules[0].rule.source.place})"
        rules = advanced
    raise AssertionError("the reduction has failed on every path")
