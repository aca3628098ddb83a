"""Writes numbers of any size. A count of readings can have many thousands of digits."""


def all_digits(number: int | float) -> str:
    """Return `str(number)`, even where Python refuses that because it has over 4,300 digits."""
    try:
        return str(number)
    except ValueError:
        from decimal import Decimal  # imported here to keep start-up short

        return str(Decimal(number))
