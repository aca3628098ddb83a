"""An old name of `earley.render.formats.csv`."""

from earley.render.formats.csv import csv_text

__all__ = ["csv_text"]
