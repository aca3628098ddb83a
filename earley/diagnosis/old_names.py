"""The names by which `Result` calls a diagnoser."""

from typing import Any, Protocol

from earley.diagnosis.data import Diagnosis
from earley.diagnosis.forks import why_ambiguous


class OldNames(Protocol):
    def accepted(self, sentence: Any, count: Any, trees: Any) -> Diagnosis:
        return why_ambiguous(sentence, count, trees)

    def rejected(
        self: Any, ways: Any, limit: int, steps: int, in_full: bool = False, is_right: bool = False
    ) -> Diagnosis:
        method = self.why_rejected_in_full if in_full else self.why_rejected
        found: Diagnosis = self.why_not_accepted(ways) if is_right else method(ways, limit)
        return found

    def unwanted(self: Any, *given: Any) -> Diagnosis:
        found: Diagnosis = self.why_accepted(*given)
        return found

    def too_few_readings(self: Any, sentence: Any, count: Any, steps: int) -> Diagnosis:
        found: Diagnosis = self.why_not_more(sentence, count)
        return found

    def extended(self: Any, grammar: Any) -> "Any":
        return type(self)(self._engine.extended(grammar), self)

    def near_misses(self, ways: Any, steps: int, further: int = 0, /) -> list[Any]:
        return []
