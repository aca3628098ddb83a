"""Facts that follow from the rules alone: what is derivable, cycles, growth, output features."""
