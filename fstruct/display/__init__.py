"""Graphs in the forms that outputs need: a `matrix` to draw, `html`, and `plain_data` for JSON."""
