"""The document for a trace: its steps, the work that they took, and the outcome."""

from collections.abc import Iterator, Sequence

from earley.parsing.classroom.traces import ChartStep, StackStep, Trace, Work
from earley.render.documents import blocks as doc
from earley.render.wording.phrases import EMPTY_SENTENCE, number_of, unknown_words
from fstruct.support.trampoline import Recursion, run

_STEPS_WITH_SKETCHES = 400  # a browser gets the trees of so many steps without being asked
_LONG_CHART = 150  # a chart with more items has the useless ones folded away
_MAX_PROOFS = 3  # the proofs that are listed beside an item
_CONTEXT = 10  # the words on each side of the dot, in the heading of a state set


def trace_blocks(
    trace: Trace,
    span: tuple[int, int] | None = None,
    category: str | None = None,
    *,
    trees: bool = False,
    proof: bool = False,
    blank: bool = False,
) -> Iterator[doc.Block]:
    """Yield the steps within `span` that build `category`, and the outcome.

    `trees` adds the partial trees of a stack, and `proof` the proof of a chart's goal. With
    `blank`, it is an exercise sheet.
    """
    sentence = doc.Prose(trace.sentence or EMPTY_SENTENCE, "title")
    strategy = doc.Prose(f"({trace.strategy})", "faint")
    yield doc.TonedLine([sentence, "  ", strategy], hanging=None, tone="title")
    steps = trace.narrowed(span, category)
    if trace.layout == "stack":
        table = _stack_table(trace, [step for step in steps if isinstance(step, StackStep)], trees)
    else:
        table = _chart_table(trace, [step for step in steps if isinstance(step, ChartStep)])
    if blank:
        yield table.emptied()
        if trace.work:  # a row for every inference rule, whether it applies or not
            rows = [doc.Row([name, "_____", "_____"]) for name in (*trace.work, "total")]
            yield doc.Gap()
            yield doc.Table(["rule", "items", "applications"], rows, "numbers")
        yield doc.Gap()
        yield doc.Prose("Accepted or rejected?  ____________")
        return
    yield table
    if len(steps) < len(trace.steps):
        yield doc.Gap()
        yield doc.Prose(f"{len(steps)} of {len(trace.steps)} steps are shown.", "faint")
    if proof and trace.goal:
        yield doc.Gap()
        yield doc.Pictures([("Proof", _proof(trace, trace.goal))], caption_tone="code")
    yield from _work(trace)
    yield doc.Gap()
    yield from map(doc.Prose, trace.notes)
    if trace.unknown_words:
        yield doc.Prose(unknown_words(trace.unknown_words))
    yield doc.Prose(_verdict(trace), "good" if trace.accepted else "bad")
    if trace.tree:
        yield doc.Gap()
        yield doc.picture(doc.MarkedTree(trace.tree))


def _stack_table(trace: Trace, steps: Sequence[StackStep], trees: bool) -> doc.Table:
    rows = []
    latest: dict[int, int] = {}  # for each depth of the search, its last row so far
    for index, step in enumerate(steps):
        latest[step.depth] = index
        has_sketches = trees or (index < _STEPS_WITH_SKETCHES and not step.graph)
        row = doc.Row(
            [step.number, step.action, " ".join(step.stack), " ".join(step.input)],
            tone="faint" if step.dead_end else "plain",
            remarks=[doc.Prose(f"✗ dead end: {step.failure}", "bad")] if step.failure else (),
            sources=[latest[step.depth - 1]] if step.depth - 1 in latest else (),
            sketches=step.trees if has_sketches else (),
            graph=step.graph,
        )
        rows.append(row)
    header = ["", "action", "stack", "input"]
    return doc.Table(header, rows, "stack", trace.tokens, shows_sketches=trees)


def _chart_table(trace: Trace, steps: Sequence[ChartStep]) -> doc.Table:
    index_of = {step.number: index for index, step in enumerate(steps)}
    useful = _useful_steps(trace) & set(index_of) if len(steps) > _LONG_CHART else set()
    rows = []
    for index, step in enumerate(steps):
        begins_group = index == 0 or steps[index - 1].group != step.group
        failed = set(step.failed_remarks)
        remarks = [doc.Prose(text, "bad" if text in failed else "faint") for text in step.remarks]
        row = doc.Row(
            [str(step.number), step.item, _origin(step)],
            tone="good" if step.number == trace.goal else "plain",
            heading=_group_title(trace, step.group) if begins_group else "",
            remarks=remarks,
            sources=[index_of[number] for number in step.premises if number in index_of],
            is_folded=bool(useful) and step.number not in useful,
        )
        rows.append(row)
    arcs = _arcs(steps)
    triangle = None
    if trace.layout == "triangle" and trace.tokens:
        phrases = (arc for arc in arcs if arc.is_complete and arc.start < arc.end)
        triangle = doc.Triangle(trace.tokens, {(arc.start, arc.end): arc.items for arc in phrases})
    return doc.Table(["", "item", "from"], rows, "chart", trace.tokens, arcs, triangle)


def _group_title(trace: Trace, group: int) -> str:
    """Return the heading of a state set, of the cells of one width, or of a round."""
    tokens = trace.tokens
    if trace.layout == "sets" and group > len(tokens):
        return "Unification"
    if trace.layout == "sets":
        before = tokens[max(0, group - _CONTEXT) : group]
        after = tokens[group : group + _CONTEXT]
        return f"Set {group}:  {' '.join([*before, '•', *after])}"
    return {"triangle": f"Width {group}", "rounds": f"Round {group}"}.get(trace.layout, "")


def _origin(step: ChartStep) -> str:
    """Return how `step` was derived: its operation, and the premises of its first few proofs."""
    proofs = [premises for premises in (step.premises, *step.other_proofs) if premises]
    listed = ", also ".join(" + ".join(map(str, premises)) for premises in proofs[:_MAX_PROOFS])
    more = f" and {len(proofs) - _MAX_PROOFS} more" if len(proofs) > _MAX_PROOFS else ""
    return f"{step.operation} {listed}{more}".rstrip()


def _arcs(steps: Sequence[ChartStep]) -> list[doc.Arc]:
    """Return up to two arcs for each span: one for its phrases, and one for its other items."""
    items: dict[tuple[int, int, bool], dict[str, list[int]]] = {}
    for index, step in enumerate(steps):
        name = step.category if step.is_complete else step.dotted_rule
        rows_by_name = items.setdefault((step.start, step.end, step.is_complete), {})
        rows_by_name.setdefault(name, []).append(index)
    return [doc.Arc(start, end, found, is_whole) for (start, end, is_whole), found in items.items()]


def _by_number(trace: Trace) -> dict[int, ChartStep]:
    return {step.number: step for step in trace.steps if isinstance(step, ChartStep)}


def _proof(trace: Trace, goal: int) -> doc.ProofTree:
    """Return the proof of `goal`. A premise is proved only the first time that it occurs."""
    steps = _by_number(trace)
    proved: set[int] = set()

    def prove(step: ChartStep) -> Recursion[doc.ProofTree]:
        if step.number in proved:
            return doc.ProofTree(step.item, step.number, step.operation, is_repeated=True)
        proved.add(step.number)
        premises = []
        for number in step.premises:
            premises.append((yield prove(steps[number])))
        return doc.ProofTree(step.item, step.number, step.operation, premises)

    return run(prove(steps[goal]))


def _useful_steps(trace: Trace) -> set[int]:
    """Return the numbers of the steps that led to the goal, or to a phrase with words in it.

    Without a goal, each item that has read a word counts, since it shows how far the parser came.
    """
    steps = _by_number(trace)
    pending = [trace.goal] if trace.goal else []
    for step in steps.values():
        if step.start < step.end and (step.is_complete or not trace.goal):
            pending.append(step.number)
    useful: set[int] = set()
    while pending:
        step = steps[pending.pop()]
        if step.number not in useful:
            useful.add(step.number)
            pending += step.premises
            # Many items make the same prediction. The first of them is enough to explain it.
            if step.start < step.end:
                pending += [number for premises in step.other_proofs for number in premises]
    return useful


def _work(trace: Trace) -> list[doc.Block]:
    """Return a table with a row for each inference rule that was applied, and the total."""
    applied = {name: work for name, work in trace.work.items() if work.applications}
    if not applied:
        return []
    total = Work(*map(sum, zip(*applied.values(), strict=True)))
    header = ["rule", "items", "applications"]
    if total.clashes:
        header.append("clashes")
    table = [[name, *map(str, work)] for name, work in [*applied.items(), ("total", total)]]
    rows = [doc.Row(cells[: len(header)]) for cells in table]
    return [doc.Gap(), doc.Table(header, rows, "numbers")]


def _verdict(trace: Trace) -> str:
    if trace.layout != "stack" and trace.accepted:
        return f"✓ Accepted: item {trace.goal} is a goal."
    if trace.layout != "stack":
        return "✗ Rejected: no item is a goal."
    steps = [step for step in trace.steps if isinstance(step, StackStep)]
    dead_ends = number_of(len([step for step in steps if step.failure is not None]), "dead end")
    if not trace.accepted:
        return f"✗ Rejected, after {dead_ends}." if steps else "✗ Rejected."
    actions = number_of(len([step for step in steps if not step.dead_end]), "action")
    return f"✓ Accepted in {actions}, with {dead_ends}."
