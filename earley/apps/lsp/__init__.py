"""The language server, on pygls. What it knows about grammars comes from `earley.apps.editor`.

`server` has a handler for each message. `documents` keeps the open files, and `diagnostics` checks
them again after each edit. All that loads a grammar is one of the `jobs`, which a `worker` runs in
another process. So typing never waits, and work on an old text can be stopped at any time.

Nothing is imported here, so that a worker starts without pygls.
"""
