"""Many costs in one integer, so that one operation of Python adds or compares them all."""

from typing import TypeAlias

Row: TypeAlias = int
"""A cost for each start position, packed as `RowLayout` says."""


class RowLayout:
    """How the rows are packed that have a cost for each of the positions 0 to `length` - 1.

    Position i has the field of `width` bits that begins at bit i * `width`. With a width of 6:

        position     2        1        0
        row       0 10000  0 00011  0 00101      costs: absent, 3 and 5

    The value `absent` stands for "not found", and is higher than any real cost. The top bit of a
    field is its guard, and is 0 in a row. Invariant: a field holds at most `absent` plus one real
    cost. That still fits below the guard, so adding never carries into the next field.
    """

    def __init__(self, length: int, highest_cost: int) -> None:
        self.absent = 1 << highest_cost.bit_length()
        self.guard_place = highest_cost.bit_length() + 1
        self.width = self.guard_place + 1
        self.bits = length * self.width
        self.field = (1 << self.width) - 1
        self.all_fields = (1 << self.bits) - 1
        """Masks for the first field, and for all of them."""
        self.ones: Row = self.all_fields // self.field
        """The row with the cost 1 everywhere. `row + cost * ones` adds `cost` to each field."""
        self.guards = self.ones << self.guard_place
        self.all_absent: Row = self.ones * self.absent

    def cost_at(self, row: Row, position: int) -> int:
        return (row >> position * self.width) & self.field

    def with_cost(self, row: Row, position: int, cost: int) -> Row:
        """Return `row` with `cost` at `position`, where it must be absent so far."""
        return row - ((self.absent - cost) << position * self.width)

    def lower(self, row: Row, other: Row) -> Row:
        """Return `row` with the cost from `other` at each position where that is lower.

        `row` may be longer than this layout. Its further positions stay as they are.
        """
        # A field of `other` that is higher than that of `row` borrows the guard, and so clears it.
        excess = row + self.guards - other
        kept = excess & self.guards
        if not kept:
            return row
        return row - (excess & (kept - (kept >> self.guard_place)))
