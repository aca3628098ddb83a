"""The parts of a feature structure: `atoms`, `formulas`, and the flat `graph` with its `walks`."""
