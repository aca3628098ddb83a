"""Output formats. They read what the engines return, and never print."""
