"""The command line. `main` finds one of the `commands`; the other modules serve them all."""
