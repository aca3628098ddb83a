"""Work in several processes: `batches` spreads it, and `pickling` sends the parser along."""
