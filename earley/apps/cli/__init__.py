"""The command line. `main` runs one of the `commands`; the other modules are shared helpers."""
