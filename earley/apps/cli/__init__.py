"""The command line. It reads options, calls the library, and prints what `render` makes.

The way of a sentence through `earley parse`:

1. `main` finds the module of the command in `commands`.
2. The decorators of `options` and `destination` turn the flags into `source` and `out`.
3. The command gets a `Parser` from the source (`loading`), and the sentences.
4. For each sentence it calls `report_parse`, here or in `workers`, and renders the report.
5. The answer goes to the `destination`: at once to the streams of `output`, or at the end to a
   file, if `overwriting` allows that.

A command imports only what it needs, because imports are most of the time of a short run.
"""
