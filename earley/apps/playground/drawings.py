"""A sentence's trees, explanation or trace, as a document in our HTML format."""

from collections.abc import Iterator

from earley.authoring.reports import report_parse, report_why
from earley.parser import Parser
from earley.render.documents.blocks import Block, Prose
from earley.render.documents.readings import parse_blocks, why_blocks
from earley.render.documents.traces import trace_blocks
from earley.render.formats import html
from grammar.notation.reader.suites import STARS

_MOST_READINGS = 20
_MOST_EXPLANATIONS = 3
_NOTHING_TO_EXPLAIN = "If this sentence should be rejected, put a * before it to see why it is not."


def trees_page(parser: Parser, sentence: str) -> str:
    """Draw the first readings of `sentence` or, if it has none, the likeliest cause."""
    sentence = _without_star(sentence, parser)
    report = report_parse(parser, sentence, False, trees=_MOST_READINGS, explanations=1)
    return html.document(parse_blocks(report))


def explanation_page(parser: Parser, sentence: str) -> str:
    """Draw why `sentence` is rejected or ambiguous. With a star, draw why it is accepted."""
    return html.document(_explanation(parser, sentence))


def trace_page(parser: Parser, sentence: str) -> str:
    """Draw the steps of the parser's strategy. Raises `EarleyError` where it cannot take them."""
    return html.document(trace_blocks(parser.trace(_without_star(sentence, parser))))


def _explanation(parser: Parser, sentence: str) -> Iterator[Block]:
    report = report_why(parser, sentence, False, _MOST_EXPLANATIONS)
    if report.count == 1 and not report.is_unwanted:
        yield from parse_blocks(report_parse(parser, sentence, False, trees=1))
        yield Prose(_NOTHING_TO_EXPLAIN, "faint")
    else:
        yield from why_blocks(report, judges_star=True)


def _without_star(sentence: str, parser: Parser) -> str:
    """Remove the star that marks a bad sentence, unless the grammar has it in a word."""
    text = sentence.strip()
    has_star = text.startswith(tuple(STARS))
    is_mark = has_star and parser.grammar.words.isdisjoint([text[0], text.split()[0]])
    return text[1:].lstrip() if is_mark else text
