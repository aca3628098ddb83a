"""Looks keys up in a large sorted text, which needs no time to load."""


class SortedLines:
    """Lines of the form `key<tab>value`, in UTF-8 and sorted as bytes. A key may repeat."""

    def __init__(self, text: bytes) -> None:
        self._text = text

    def _search(self, wanted: bytes) -> int:
        """Return the start of the first line that does not sort before `wanted`."""
        text = self._text
        low, high = 0, len(text)  # both are always the start of a line
        while low < high:
            start = text.rfind(b"\n", 0, (low + high) // 2) + 1
            if text[start : start + len(wanted)] < wanted:
                low = text.index(b"\n", start) + 1
            else:
                high = start
        return low

    def has_prefix(self, prefix: str) -> bool:
        """Return whether some key begins with `prefix`."""
        wanted = prefix.encode(errors="replace")
        return self._text.startswith(wanted, self._search(wanted))

    def values(self, key: str) -> list[str]:
        """Return the values of the lines with `key`, by binary search."""
        text = self._text
        wanted = f"{key}\t".encode(errors="replace")
        low = self._search(wanted)
        values = []
        while text.startswith(wanted, low):
            end = text.index(b"\n", low)
            values.append(text[low + len(wanted) : end].decode(errors="replace").rstrip("\r"))
            low = end + 1
        return values


def sorted_text(pairs: set[tuple[str, str]]) -> bytes:
    """Return the text that `SortedLines` reads, for these (key, value) `pairs`."""
    return b"".join(sorted(f"{key}\t{value}\n".encode() for key, value in pairs))
