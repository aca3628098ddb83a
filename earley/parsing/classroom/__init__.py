"""What `deduction` and `transitions` share: their input, their `traces` and their `refusals`."""
