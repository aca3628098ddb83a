"""An old name of `earley.render.formats.json_tables`."""

from earley.render.formats.json_tables import table_data

__all__ = ["table_data"]
