"""General programming helpers for all three packages. They know nothing about linguistics."""
