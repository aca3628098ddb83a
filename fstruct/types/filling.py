from fstruct.types.unifier import compact as compact
from fstruct.types.unifier import filled as filled
