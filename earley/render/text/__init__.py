"""The terminal format: each module turns one kind of data into lines of rich text."""

from earley.diagnosis.data import Diagnosis
from earley.render.text.diagnoses import diagnosis_lines


def as_string(thing: object) -> str:
    assert isinstance(thing, Diagnosis)
    return "\n".join(row.plain for row in diagnosis_lines(thing, None))
