"""What `deduction` and `transitions` share: their `grammar_and_sentence`, and their `traces`."""
