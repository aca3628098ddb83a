"""What the commands parse and unify show, as plain data that every output format can read."""
