"""The language server, on pygls. What it knows about grammars comes from `earley.apps.editor`.

`server` has a handler for each message. `documents` keeps the open files, and `diagnostics` checks
them again after each edit. All that loads a grammar is one of the `jobs`, which a `worker` runs in
another process. So typing never waits, and work on an old text can be stopped at any time. There
are up to three workers: for checks, for suites and repairs, and for requests such as hover.

The protocol counts lines and columns from 0, and usually in UTF-16. Only `documents` converts
them.

Nothing is imported here, so that a worker starts without pygls.
"""
