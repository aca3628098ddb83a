"""What is shown for one sentence, as plain data that every output format reads."""

from dataclasses import dataclass, field
from itertools import islice

from earley.parser import Parser
from earley.sentence import spellings
from earley.tree import Tree
from fstruct import LimitError


@dataclass(frozen=True)
class ParseReport:
    """`count` is None where a limit was hit, and `error` then says which."""

    sentence: str
    tokens: list[str]
    count: int | float | None
    unknown_words: list[str] = field(default_factory=list)
    trees: list[Tree] = field(default_factory=list)
    error: str | None = None

    @property
    def not_shown(self) -> int | float:
        return (self.count or 0) - len(self.trees)


def report_parse(parser: Parser, sentence: str, exact: bool, limit: int) -> ParseReport:
    """Parse `sentence`, and build its first `limit` trees."""
    try:
        result = parser.parse(sentence, exact=exact)
        trees = list(islice(result, limit))
    except LimitError as error:
        tokens = spellings(sentence, parser.grammar, exact)[0].tokens
        return ParseReport(sentence, list(tokens), None, error=str(error))
    return ParseReport(sentence, result.tokens, result.count, result.unknown_words, trees)
