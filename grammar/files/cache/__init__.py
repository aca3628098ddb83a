"""How a `Grammar` holds its rules: all in memory, or packed until each one is needed.

Reading a large lexicon takes seconds, but a sentence needs only a few of its entries. So such a
grammar is packed after it has been read, and the next run unpacks only what it uses.

| Module | Job |
|---|---|
| `cache` | Finds the packed grammar on the disk, or reads the grammar and stores it |
| `packing`, `unpacking` | A grammar to lines of JSON, and back |
| `values` | Graphs, sources and declarations as numbered records |
| `samples` | The few entries that stand for all in the analysis of features |
| `index`, `sequences` | The tables by which rules are found; lazy sequences of rules |
"""
