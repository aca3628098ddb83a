"""One module for each command. It joins a library call to an output format."""
