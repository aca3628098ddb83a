"""Says where the last stack died, and whether the features were the cause."""

from collections.abc import Iterator

from earley.parsing.classroom.traces import StackStep
from earley.parsing.forest.nodes import Constituent, Forest
from earley.transitions.glr.failures import has_nothing_for
from earley.transitions.glr.parser import GLR
from earley.transitions.glr.phrases import Phrases
from earley.transitions.glr.recording import RecordingGLR
from grammar.dotted import DottedRule


class BackbonePhrases(Phrases):
    """Builds the phrases that there would be without features."""

    def unify(self, dotted: DottedRule, daughter: Constituent) -> DottedRule:
        return DottedRule(dotted.rule, dotted.dot + 1, dotted.graph)


def rejection_notes(parser: RecordingGLR, backbone: GLR) -> Iterator[str]:
    """Explain why `parser` has found no reading. `backbone` is the same with `BackbonePhrases`."""
    failed = [step for step in parser.steps if step.failure]
    if not failed:
        yield f"There is no first step: state 0 {has_nothing_for(parser, parser.bottom)}."
        return
    suspects = _suspects(parser, backbone) if parser.clashes else []
    position = max(step.end for step in failed)
    last = [step for step in (*failed, *suspects) if step.end == position][-1]
    where = f'position {position}, before "{last.input[0]}"' if last.input else "the end"
    yield f"The last stack died in step {last.number}, at {where}: {last.failure}."
    if suspects:
        yield "The features are the cause: without them, the sentence has a reading."
    if suspects and (cause := suspects[-1]) is not last:
        yield f"That needs the {cause.category} of step {cause.number}, where {cause.failure}."
    if len(suspects) > 1:
        yield f"{len(suspects)} clashes could be to blame. `earley why` looks for the likeliest."


def _suspects(parser: RecordingGLR, backbone: GLR) -> list[StackStep]:
    """Return the clashes at phrases that a tree of the backbone needs.

    If some of these phrases were not built in any other way, return only their clashes.
    """
    backbone.parse()
    needed = Forest(backbone.whole(), 0).constituents()
    spans = {(each.category.symbol, each.start, each.end) for each in needed}
    clashes = {step.number for step in parser.clashes}
    built = {(s.category, s.start, s.end) for s in parser.steps if s.number not in clashes}
    useful = [s for s in parser.clashes if (s.category, s.start, s.end) in spans]
    lost = [s for s in useful if (s.category, s.start, s.end) not in built]
    return lost or useful
