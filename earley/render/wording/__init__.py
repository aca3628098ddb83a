"""Results in English sentences, which every output format shares."""
