"""The terminal format: each module turns one kind of data into lines of rich text."""
