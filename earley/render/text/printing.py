"""What `print` shows."""

from itertools import chain

from earley.diagnosis.data import Diagnosis
from earley.render.text.diagnoses import diagnosis_lines
from earley.render.text.traces import trace_pages
from earley.traces import Trace


def as_string(thing: Diagnosis | Trace) -> str:
    lines = (
        chain(*trace_pages(thing, None))
        if isinstance(thing, Trace)
        else diagnosis_lines(thing, None)
    )
    return "\n".join(row.plain for row in lines)
