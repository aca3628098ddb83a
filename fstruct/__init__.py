"""Feature structures: values, unification, subsumption, clashes and the bracket notation.

Users see an `FStruct`, and the functions of `operations`. The algorithms work on a `Graph`, of
which an `FStruct` is a read-only view. Read `values.graph` first, and then `unification`.
"""

from fstruct.errors import EarleyError, LimitError, Problem, ReadError
from fstruct.limits import Limits
from fstruct.logic.expressions import Term
from fstruct.operations import Clash, explain, subsumes, unify
from fstruct.structure import FStruct
from fstruct.values.atoms import AtomSet

__all__ = [
    "AtomSet",
    "Clash",
    "EarleyError",
    "FStruct",
    "LimitError",
    "Limits",
    "Problem",
    "ReadError",
    "Term",
    "explain",
    "subsumes",
    "unify",
]
