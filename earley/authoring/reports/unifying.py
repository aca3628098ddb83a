"""What is shown for the unification of two structures."""

from dataclasses import dataclass

from fstruct import Clash, FStruct, explain, subsumes, unify


@dataclass(frozen=True)
class UnifyReport:
    left: FStruct
    right: FStruct
    result: FStruct | None
    clashes: list[Clash]
    left_subsumes: bool
    right_subsumes: bool


def report_unify(left: FStruct, right: FStruct) -> UnifyReport:
    result, clashes = unify(left, right), explain(left, right)
    return UnifyReport(left, right, result, clashes, subsumes(left, right), subsumes(right, left))
