"""The steps from a sentence to its trees: `words`, an engine's chart, the `forest`, and `trees`."""
