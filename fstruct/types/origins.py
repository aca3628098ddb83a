"""Moved to `tracing`."""

from fstruct.types.tracing import Statement as Statement
