"""The chart algorithms of the classroom."""

from earley.deduction.schema import Schema
from earley.deduction.schemata.cky import CKY, BottomUp
from earley.deduction.schemata.earley import EarleyPartsOfSpeech, EarleyTextbook
from earley.deduction.schemata.shift_reduce import ShiftReduceChart

SCHEMATA: dict[str, type[Schema]] = {
    schema.name: schema
    for schema in (EarleyTextbook, EarleyPartsOfSpeech, CKY, BottomUp, ShiftReduceChart)
}
