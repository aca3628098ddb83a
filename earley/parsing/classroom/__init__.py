"""What `deduction` and `transitions` share: their `base` class, and their `traces`."""
