"""Files: reading and writing their `text`, the `bundled` grammars, and the `source` of a rule."""
