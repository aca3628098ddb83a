"""The bracket notation: text to syntax (`parser`), syntax to graph (`builder`), and back."""
