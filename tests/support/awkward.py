"""A grammar whose words and values mean something in some output format."""

from tests.support.files import parser_for

WORDS = [
    "<script>",
    "</b>&amp;",
    "[bold]",
    "$_%#^~",
    "\\N\\input{x}",
    "]{,=",
    '"',
    "漢字",
    "q\u0303",
]
ESCAPE = "\x1b[31m"
TOKENS = [*WORDS, ESCAPE]


def awkward_parser(**options):
    entries = "".join(f"W[F={word!r}] -> '{word}'\n" for word in TOKENS)
    return parser_for(f"S -> {'W ' * len(TOKENS)}\n{entries}T -> W[F=a]", **options)


def awkward_things():
    """A result, an explanation and both kinds of trace."""
    return [
        awkward_parser().parse(TOKENS),
        awkward_parser(start="T").parse(TOKENS[:1]).why(),
        awkward_parser(strategy="earley-pos").trace(TOKENS),
        awkward_parser(strategy="top-down").trace(TOKENS),
    ]
