"""Files: where they are, how their bytes become text, and how they are written.

| Module | Job |
|---|---|
| `locating`, `bundled`, `typed` | From the name of a grammar to its file |
| `text` | Reads a file within the limits; every reader begins here |
| `decoding`, `guessing` | Bytes to text; the encoding of bytes that are not UTF-8 |
| `garbled` | Explains a word that was read in the wrong encoding |
| `writing` | Writes files, all or none |
| `source` | The place of a rule in its file |
"""
