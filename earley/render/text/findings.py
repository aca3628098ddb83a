"""What `check` reports."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rich.text import Text

from earley.render.text.lines import BAD, FAINT, HINT_MARGIN, WARNING, hanging, line
from earley.render.wording.phrases import number_of
from grammar import Finding
from grammar.files.bundled import short_name

_FINDINGS_PER_KIND = 5
_FEW_FINDINGS = 20


def finding_lines(findings: Sequence[Finding], show_all: bool, width: int | None) -> Iterator[Text]:
    """Yield the lines for `findings`, and then a summary.

    If there are many, only the first few of each kind are shown, unless `show_all` is set.
    """
    seen: Counter[str] = Counter()
    most = len(findings) if show_all or len(findings) <= _FEW_FINDINGS else _FINDINGS_PER_KIND
    for finding in findings:
        seen[finding.code] += 1
        if seen[finding.code] <= most:
            severity = (finding.severity, BAD if finding.severity == "error" else WARNING)
            place = short_name(finding.file) + finding.place.removeprefix(finding.file)
            title = line(
                f"{place}: ", severity, f": {finding.message} ", (f"[{finding.code}]", FAINT)
            )
            yield from hanging(title, "", "    ", width)
            *source, hint = finding.excerpt() or [""]
            yield from map(line, source)
            yield from hanging(line(hint), "", HINT_MARGIN, width)
    for code, count in seen.items():
        if count > most:
            yield line((f"… and {count - most} more of [{code}]; --all shows them", FAINT))
    if findings:
        errors = sum(finding.severity == "error" for finding in findings)
        yield line(f"{number_of(errors, 'error')}, {number_of(len(findings) - errors, 'warning')}")
