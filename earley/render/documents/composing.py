"""Old names."""

from earley.render.documents.diagnoses import diagnosis_blocks
from earley.render.documents.readings import parse_blocks
from earley.render.documents.repairs import repair_blocks

__all__ = ["diagnosis_blocks", "parse_blocks", "repair_blocks"]
