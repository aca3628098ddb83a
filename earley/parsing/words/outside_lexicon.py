"""What the parser asks of an outside lexicon."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import TypeAlias

from earley.parsing.words.tokens import Sentence
from grammar import Grammar, Rule

Parses: TypeAlias = Callable[[Sequence[Rule]], bool]
"""Says whether the sentence has a reading when these rules are added to the grammar."""


class OutsideLexicon(ABC):
    """Adds rules to `grammar` for one sentence. They must not depend on any earlier sentence."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar

    @abstractmethod
    def rules_for(self, sentence: Sentence, parses: Parses) -> list[Rule]:
        """Return the rules to add for `sentence`, which the grammar alone does not accept."""

    def related_rules(self, sentence: Sentence) -> list[Rule]:
        """Return entries for further words, which a correction of `sentence` may use."""
        return []
