"""A module for each command, or pair of them. It joins a library call to an output format."""
