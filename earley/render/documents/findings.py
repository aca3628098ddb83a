"""The document for the findings of `check`."""

from collections import Counter
from collections.abc import Iterator, Sequence

from earley.render.documents.blocks import HINT_MARGIN, Block, Prose, TonedLine
from earley.render.wording.phrases import number_of
from grammar import Finding
from grammar.files.bundled import short_name

_FEW_FINDINGS = 20  # so many are always shown in full
_MAX_PER_KIND = 5  # enough to see what a kind of finding is about


def finding_blocks(findings: Sequence[Finding], show_all: bool) -> Iterator[Block]:
    """Yield `findings`, and then a summary.

    If there are many, only the first few of each kind are shown, unless `show_all` is set.
    """
    seen: Counter[str] = Counter()
    most = len(findings) if show_all or len(findings) <= _FEW_FINDINGS else _MAX_PER_KIND
    for finding in findings:
        seen[finding.code] += 1
        if seen[finding.code] <= most:
            yield from _finding(finding)
    for code, count in seen.items():
        if count > most:
            yield Prose(f"… and {count - most} more of [{code}]; --all shows them", "faint")
    if findings:
        errors = len([finding for finding in findings if finding.severity == "error"])
        yield Prose(f"{number_of(errors, 'error')}, {number_of(len(findings) - errors, 'warning')}")


def _finding(finding: Finding) -> Iterator[Block]:
    place = short_name(finding.file) + finding.place.removeprefix(finding.file)
    severity = Prose(finding.severity, "bad" if finding.severity == "error" else "warning")
    code = Prose(f"[{finding.code}]", "faint")
    yield TonedLine([f"{place}: ", severity, f": {finding.message} ", code])
    *source, hint = finding.excerpt() or [""]
    for text in source:
        yield TonedLine([text], hanging=None)
    yield TonedLine([hint], hanging=HINT_MARGIN)
