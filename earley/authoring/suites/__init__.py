"""Runs a suite: `expectations` judges one line, and `running` collects the outcomes."""
