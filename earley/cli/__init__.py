"""The command line. Each command joins an engine to an output format, in a file of its own."""
