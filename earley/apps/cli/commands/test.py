"""`earley test`."""

import shlex
from collections.abc import Sequence
from functools import partial

import click

from earley.apps.cli import options
from earley.apps.cli.destination import Destination, destination
from earley.apps.cli.loading import GrammarSource, Watch
from earley.apps.cli.output import Status, complain, note, show, show_json, with_progress
from earley.apps.cli.workers import working
from earley.authoring.suites import Outcome, SuiteReport, run_case, unused_rules, with_causes
from earley.parser import Parser
from earley.parsing.words.lexicons import is_asked_in_suites
from earley.render.documents.suites import coverage_blocks, suite_blocks
from earley.render.formats import json
from fstruct import EarleyError
from grammar import Grammar
from grammar.files.locating import locate


@click.command(epilog=options.LIMITS_HELP)
@options.grammar
@click.argument("suites", metavar="[SUITE]...", nargs=-1)
@options.exact
@options.no_lexicon
@options.jobs
@options.flag("--coverage", "List the rules that no sentence used.")
@options.flag("--watch", "Run again whenever the grammar or a suite changes.")
@options.features
@options.all_nodes
@destination("json", "html")
def command(
    source: GrammarSource,
    suites: Sequence[str],
    exact: bool,
    jobs: int,
    coverage: bool,
    watch: bool,
    out: Destination,
) -> Status:
    """Check a grammar against suites of sentences.

    A SUITE is a file, or the folder of an [incr tsdb()] profile. The default
    for the grammar file X is X.suite. Its lines look like this:

    \b
      der Hund schläft          at least one reading
      *der Hund schlafen        none
      2: sie sieht die Katze    exactly two
      Hans schläft => [SEM=<sleep(hans)>]    some reading has this
    """
    if (watch or coverage) and out.is_drawn:
        raise click.UsageError("--watch and --coverage go with the formats text and json")
    suite_files = source.suites(suites)

    def run(grammar: Grammar) -> Status:
        cases = [case.for_words(grammar.words) for case in source.cases(suite_files, grammar)]
        lexicon = source.lexicon and is_asked_in_suites(grammar)
        parser = Parser(grammar, lexicon=lexicon, limits=source.limits)
        work = partial(run_case, parser, exact=exact, coverage=coverage)
        with working(work, cases, jobs) as outcomes:
            finished = list(with_progress(outcomes, len(cases), "Testing"))
        status = _show(with_causes(parser, finished, exact), out)
        if coverage and out.form == "json":
            show_json(json.coverage_data(unused_rules(grammar, finished)))
        elif coverage:
            show([""])
            out.show(coverage_blocks(grammar.rules, unused_rules(grammar, finished)))
        if status == Status.REJECTED:
            source.note_undefined(grammar)
            if out.form == "text" and not (grammar.dialect or grammar.is_typed):
                again = ["earley", "repair", source.name, *suites]
                if exact:
                    again.append("--exact")
                if source.start:
                    again += ["--start", source.start]
                note(f"To see what to change, try: {shlex.join(again)}")
        return status

    if not watch:
        return run(source.load())
    files = Watch([str(locate(source.name)), *suite_files])
    while True:
        try:
            grammar = source.load()
            files.add(grammar.files)
            run(grammar)
        except EarleyError as error:
            complain(error)
            files.add_named_in(error)
        note("Waiting for changes. Ctrl-C ends.\n")
        files.wait()


def _show(outcomes: list[Outcome], out: Destination) -> Status:
    if out.form == "json":
        for outcome in outcomes:
            show_json(json.outcome_data(outcome))
    else:
        out.show(suite_blocks(SuiteReport(outcomes)))
    if any(outcome.report.count is None for outcome in outcomes):
        return Status.LIMIT
    return Status.OK if all(outcome.passed for outcome in outcomes) else Status.REJECTED
