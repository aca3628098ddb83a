"""The bracket notation: text to syntax (`parser`), syntax to graph (`builder`), and back.

`values.lark` is the notation. A run of simple features, such as `NUM=sg, PER=3`, is one token
there, and `builder` reads each distinct feature of such runs only once. That is why a large grammar
loads quickly without a cache on disk.
"""
