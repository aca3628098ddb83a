"""`earley repair`."""

from collections.abc import Sequence

import click

from earley.apps.cli import options, overwriting
from earley.apps.cli.destination import Destination, destination
from earley.apps.cli.loading import GrammarSource
from earley.apps.cli.output import Status, note, progress_bar, show_json
from earley.authoring.repairs.data import RepairReport
from earley.authoring.repairs.search import repair
from earley.parsing.words.tokens import tokenizations
from earley.render.documents.repairs import diff_blocks, repair_blocks
from earley.render.formats import json
from earley.render.wording.repairs import repair_ending, repair_heading
from grammar import Case
from grammar.files.decoding import clean
from grammar.files.locating import locate, suite_beside
from grammar.notation.editing.changes import refuse_unwritable
from grammar.notation.reader.suites import read_cases


@click.command(epilog=options.LIMITS_HELP)
@options.grammar
@click.argument("suites", metavar="[SUITE]...", nargs=-1)
@click.option("--accept", metavar="SENTENCE", multiple=True, help="A further good sentence.")
@click.option("--reject", metavar="SENTENCE", multiple=True, help="A further bad sentence.")
@options.number("--limit", 1, 3, "Show at most N repairs.")
@click.option("--hint", is_flag=True, help="Name the line and the idea, but not the edit.")
@click.option("--apply", "chosen", type=options.Number(1), metavar="N", help="Write repair N.")
@options.exact
@destination("json", "html")
def command(
    source: GrammarSource,
    suites: Sequence[str],
    accept: Sequence[str],
    reject: Sequence[str],
    limit: int,
    hint: bool,
    chosen: int | None,
    exact: bool,
    out: Destination,
) -> Status:
    """Find small edits after which the suites pass.

    The default suite for the grammar file X is X.suite. Each repair is confirmed by parsing all
    the sentences. Nothing is written without --apply.
    """
    if hint and (chosen or out.is_drawn):
        raise click.UsageError("--hint goes with the formats text and json, and not with --apply")
    if suites or not (accept or reject) or suite_beside(locate(source.name)).exists():
        suites = source.suites(suites)
    grammar = source.load()
    if chosen:
        refuse_unwritable(grammar.files[:1])
    if chosen and out.file:  # a refusal must come before the grammar is changed
        overwriting.check_replaceable(out.file, "results")
    cases = [case.for_words(grammar.words) for case in source.cases(suites, grammar)]
    given = _given(accept, "--accept", "") + _given(reject, "--reject", "*")

    def tokens(case: Case) -> tuple[str, ...]:
        return tokenizations(case.sentence, grammar, exact)[-1].tokens

    overruled = set(map(tokens, given))
    cases = [case for case in cases if tokens(case) not in overruled] + given
    most = max(limit, chosen or 0)
    with progress_bar("Searching") as bar:
        report = repair(grammar, cases, limit=most, exact=exact, limits=source.limits, progress=bar)
    if chosen and report.repairs:
        return _apply(report, chosen, out)
    if out.form == "json":
        for each in report:
            show_json(json.hint_data(each) if hint else json.repair_data(each))
        if not report.repairs:
            note("\n".join([repair_heading(report), *repair_ending(report)]))
    else:
        out.show(repair_blocks(report, only_hints=hint))
    if out.form == "text" and not hint:
        if len(report.repairs) > 1:
            note("To write one into the grammar, add --apply N.")
        elif report.repairs:
            note("To write it into the grammar, add --apply 1.")
    return Status.REJECTED if report.failures else Status.OK


def _given(sentences: Sequence[str], flag: str, star: str) -> list[Case]:
    """Read each sentence like a line of a suite."""
    cases = []
    for sentence in sentences:
        line = star + " ".join(clean(sentence).split()).removeprefix(star)
        if line and not line.startswith("#"):
            cases += read_cases([line], flag)
        else:  # in a suite, this line would be skipped
            cases.append(Case(line, None, flag, 1))
    return cases


def _apply(report: RepairReport, number: int, out: Destination) -> Status:
    if number > len(report):
        raise click.UsageError(f"there is no repair {number}; the search has found {len(report)}")
    chosen = report[number - 1]
    chosen.apply()
    if out.form == "json":
        show_json(json.repair_data(chosen))
    else:
        out.show(diff_blocks(chosen))
    files = ", ".join(dict.fromkeys(edit.file for edit in chosen.edits))
    note(f"Wrote {files}. Now {len(report.cases)} passed, 0 failed.")
    return Status.OK
