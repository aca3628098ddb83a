"""The names by which the renderers call `causes`."""

from earley.diagnosis.causes import MOST_CLASHES
from earley.diagnosis.causes import ranked_causes as accounts

__all__ = ["MOST_CLASHES", "accounts"]
