"""Another name for `grammar.analysis.derivable`."""

from grammar.analysis.derivable import may_overlap

__all__ = ["may_overlap"]
