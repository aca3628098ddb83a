"""`earley repair`."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace

import click

from earley.apps.cli import options, overwriting
from earley.apps.cli.destination import Destination, destination
from earley.apps.cli.interview import Interview
from earley.apps.cli.loading import GrammarSource
from earley.apps.cli.output import Status, complain, note, progress_bar, show, show_json, width
from earley.authoring.repairs.data import Repair, RepairReport
from earley.authoring.repairs.repairing import repair
from earley.parsing.words.tokens import tokenizations
from earley.render.documents.repairs import diff_blocks, hint_blocks, repair_blocks
from earley.render.formats import json, terminal
from earley.render.wording import hints
from earley.render.wording.repairs import open_question, repair_ending, repair_heading
from fstruct import ReadError
from grammar import Case, Grammar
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
@click.option("--hint", count=True, help="Give a hint, not the edit. Repeat it for the next hint.")
@options.flag("--ask", "Ask whether sentences are good, until one repair is sure.")
@options.flag("--partial", "Also give repairs that mend only some failures.")
@click.option("--apply", "chosen", type=options.Number(1), metavar="N", help="Write repair N.")
@options.exact
@destination("json", "html")
def command(
    source: GrammarSource,
    suites: Sequence[str],
    accept: Sequence[str],
    reject: Sequence[str],
    limit: int,
    hint: int,
    ask: bool,
    partial: bool,
    chosen: int | None,
    exact: bool,
    out: Destination,
) -> Status:
    """Find small edits after which the suites pass.

    The default suite for the grammar file X is X.suite. Each repair is confirmed by parsing all
    the sentences. Nothing is written without --apply, or your "yes" under --ask.
    """
    if hint and (chosen or out.is_drawn):
        raise click.UsageError("--hint goes with the formats text and json, and not with --apply")
    if hint and ask:
        raise click.UsageError("--hint does not go with --ask, which shows the edits")
    if suites or not (accept or reject) or suite_beside(locate(source.name)).exists():
        suites = source.suites(suites)
    grammar = source.load()
    if chosen:
        refuse_unwritable(grammar.files[:1])
    if (chosen or ask) and out.file:  # a refusal must come before the grammar is changed
        overwriting.check_replaceable(out.file, "results")
    cases = [case.for_words(grammar.words) for case in source.cases(suites, grammar)]
    given = _given(accept, "--accept", "") + _given(reject, "--reject", "*")

    def tokens(case: Case) -> tuple[str, ...]:
        return tokenizations(case.sentence, grammar, exact)[-1].tokens

    overruled = set(map(tokens, given))
    in_suites = set(map(tokens, cases)) if ask else set()
    cases = [case for case in cases if tokens(case) not in overruled] + given
    request = _Request(source, grammar, max(limit, chosen or 0), exact, partial, out)
    if ask:
        new = [case for case in given if tokens(case) not in in_suites]
        return request.ask(cases, new, suites or [str(suite_beside(locate(source.name)))], chosen)
    report = request.search(cases)
    if chosen and (best := request.to_write(report, chosen)):
        best.apply()
        request.show_one(report, chosen)
        return _written(best, report)
    request.show(report, min(hint, hints.STEPS))
    if out.form == "text" and not hint:
        request.say_how_to_write(report)
    return _status(report)


@dataclass(frozen=True)
class _Request:
    """The options that say how to search, and what to show."""

    source: GrammarSource
    grammar: Grammar
    limit: int
    exact: bool
    partial: bool
    out: Destination

    def search(self, cases: list[Case]) -> RepairReport:
        """Without --partial, only people get partial repairs, and only for want of a whole one."""
        with progress_bar("Searching") as bar:
            report = repair(
                self.grammar,
                cases,
                limit=self.limit,
                exact=self.exact,
                limits=self.source.limits,
                progress=bar,
                partial=self.partial or self.out.form != "json",
            )
        return report if self.partial else report.whole_if_any()

    def ask(
        self, cases: list[Case], given: list[Case], suites: Sequence[str], chosen: int | None
    ) -> Status:
        """Ask, show the repair, and offer to write. `given` are the cases that no suite has."""
        interview = Interview()
        try:
            report = interview.settle(cases, self.search)
            if report.repairs and (chosen or 1) == 1 and report[0].sure:
                report = replace(report, repairs=report.repairs[:1])
            self.show(report, can_ask=False)
            if self.out.form != "text" or self.out.file:  # the user has to see it before a "yes"
                show(terminal.lines(repair_blocks(report), width()), sys.stderr)
            interview.offer_to_save(suites, given, self.grammar, self.source.encoding)
            best = self.to_write(report, chosen or 1)
            if best is None:
                self.say_how_to_write(report)
            elif chosen or _wants(best, report, interview):
                best.apply()
                return _written(best, report)
            return _status(report)
        finally:
            interview.show_unsaved()

    def to_write(self, report: RepairReport, number: int) -> Repair | None:
        """Return the repair `number`, unless there is none or it needs --partial."""
        if not report.repairs or (report[0].remaining and not self.partial):
            return None
        if number > len(report):
            found = f"the search has found {len(report)}"
            raise click.UsageError(f"there is no repair {number}; {found}")
        return report[number - 1]

    def show(self, report: RepairReport, step: int = 0, can_ask: bool = True) -> None:
        """Show the repairs, or the hint number `step`."""
        if self.out.form == "json":
            for line in json.repairs_data(report, self.partial, step):
                show_json(line)
            if not report.repairs:
                note("\n".join([repair_heading(report), *repair_ending(report)]))
        elif step and report.repairs:
            self.out.show(hint_blocks(report, step))
        else:
            self.out.show(repair_blocks(report, can_ask))

    def show_one(self, report: RepairReport, number: int) -> None:
        chosen = report[number - 1]
        if self.out.form == "json":
            self.show(replace(report, repairs=[chosen]))
        else:
            self.out.show(diff_blocks(chosen))
            if number == 1 and (question := open_question(report)):
                note(question)

    def say_how_to_write(self, report: RepairReport) -> None:
        if report.repairs:
            which, flags = ("one", "--apply N") if len(report) > 1 else ("it", "--apply 1")
            if report[0].remaining and not self.partial:
                flags = f"--partial {flags}"
            note(f"To write {which} into the grammar, add {flags}.")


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


def _files(chosen: Repair) -> list[str]:
    return list(dict.fromkeys(edit.file for edit in chosen.edits))


def _wants(first: Repair, report: RepairReport, interview: Interview) -> bool:
    """Ask whether to write the `first` repair, if its files can be changed."""
    try:
        refuse_unwritable(_files(first))
    except ReadError as error:
        complain(error)
        return False
    which = "repair 1" if len(report) > 1 else "this repair"
    return interview.confirms(f"Write {which} into {', '.join(_files(first))}?")


def _written(chosen: Repair, report: RepairReport) -> Status:
    failed = len(chosen.remaining)
    score = f"{len(report.cases) - failed} passed, {failed} failed"
    note(f"Wrote {', '.join(_files(chosen))}. Now {score}.")
    return Status.REJECTED if failed else Status.OK


def _status(report: RepairReport) -> Status:
    return Status.REJECTED if report.failures else Status.OK
