"""Old names."""

from earley.render.documents.readings import diagnosis_blocks, parse_blocks
from earley.render.documents.repairs import repair_blocks

__all__ = ["diagnosis_blocks", "parse_blocks", "repair_blocks"]
