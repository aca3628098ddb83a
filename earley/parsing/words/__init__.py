"""From a typed sentence to the words of a grammar: `tokens`, and outside `lexicons`."""
