"""Tools for the author of a grammar: `suites`, `repairs`, `comparison` and `generation`."""
