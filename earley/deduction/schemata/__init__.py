"""The chart algorithms of the classroom."""
