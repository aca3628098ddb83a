"""Reads the grammar format, which `rules.lark` defines.

Each statement is parsed alone, so that one run finds every mistake of a grammar.

| Module | Step |
|---|---|
| `lines` | Finds the statements, also in included files |
| `parser` | Parses one statement into a class of `statements`, and tries guessed fixes |
| `assembly` | Sorts the statements, collects the mistakes, and returns the `Contents` |
| `rules` | Builds the rules of one line, and of one `%use` |
| `hints` | Says what is probably wrong in a statement that does not parse |
| `spans` | Parses one statement again with the place of each part, for changing its text |
| `suites` | Reads the format of test suites |
"""
