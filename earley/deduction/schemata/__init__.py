"""The chart algorithms of the classroom."""

from earley.deduction.schema import Schema
from earley.deduction.schemata.bottom_up import CKY, BottomUp, ShiftReduceChart
from earley.deduction.schemata.earley import EarleyPartsOfSpeech, EarleyTextbook

SCHEMATA: dict[str, type[Schema]] = {
    schema.name: schema
    for schema in (EarleyTextbook, EarleyPartsOfSpeech, CKY, BottomUp, ShiftReduceChart)
}
