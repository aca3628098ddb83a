"""Changes the text of a grammar, in the way that its author would.

A `feature_edit` says what should change in one rule. `grammar_text` finds where that rule is
written, through macros, paradigms and includes. `feature_text` turns the edit into `changes`.
"""
