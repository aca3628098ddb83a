"""The programs that people use: the command line, the language server and the playground."""
