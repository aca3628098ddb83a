"""Files: where they are, how their bytes become text, and how they are written.

| Module | Job |
|---|---|
| `locating` | From the name of a grammar to its file, and the notation of that |
| `text` | Reads a file within the limits, for every reader; writes files, all or none |
| `decoding`, `guessing` | Bytes to text; the encoding of bytes that are not UTF-8 |
| `cache` | Keeps a grammar with a large lexicon on the disk |
| `source` | The place of a rule in its file |
"""
