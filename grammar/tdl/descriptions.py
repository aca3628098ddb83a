"""Reads one description that stands by itself, as on the command line."""

from fstruct.errors import NotationError
from fstruct.types.hierarchy import FaultError, TypeHierarchy
from fstruct.values.graph import Graph
from fstruct.values.types import Definition
from grammar.errors import GrammarError
from grammar.tdl.parser import Described, parse_statements


def read_structure(text: str, label: str, hierarchy: TypeHierarchy) -> Graph:
    """Read a description in TDL, such as `[ CASE nom ]`. Raises `GrammarError` at `label`."""
    lead = "_ := "
    try:
        said = parse_statements(f"{lead}{text.rstrip().removesuffix('.')} .")
        if len(said) != 1 or not isinstance(said[0], Described) or said[0].affix:
            raise NotationError(len(lead), "this is not one description")
    except NotationError as mistake:
        moved = NotationError(max(0, mistake.offset - len(lead)), mistake.message, mistake.hint)
        raise GrammarError([moved.located(text, label)]) from None
    facts = tuple(fact._replace(offset=fact.offset - len(lead)) for fact in said[0].facts)
    try:
        return hierarchy.structure([Definition(label, facts, label, 1, text)])
    except FaultError as error:
        raise GrammarError(error.problems) from None
