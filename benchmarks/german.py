"""Times the bundled German grammar on sentences of twelve words."""

from functools import partial
from statistics import mean

from common import print_table, timed

from earley import Parser
from grammar import Grammar

SENTENCES = [
    "gestern hat der alte Lehrer den kleinen Kindern ein schönes Buch geschenkt",
    "der junge Mann, der die schwarze Katze sieht, schläft heute im Garten",
    "ich weiß, dass die müden Kinder morgen mit dem Zug kommen werden",
    "die die Katze suchende Frau ruft ihren Bruder jeden Abend wieder an",
    "wenn es morgen regnet, bleiben meine Eltern und ich leider zu Hause",
    "der Roman des berühmten Autors ist von vielen jungen Studenten gelesen worden",
    "warum hast du deiner kleinen Schwester den neuen Ball noch nicht zurückgegeben",
    "wir hoffen, uns im Urlaub an einem ruhigen See gut zu erholen",
    "die Ministerin spricht viele verschiedene Sprachen und ist heute vierzig Jahre alt",
    "gib dem hungrigen Hund bitte sofort das frische Fleisch aus der Küche",
]


def main() -> None:
    grammar = Grammar.load("german")

    def milliseconds(parser: Parser, sentence: str) -> float:
        result, seconds = timed(partial(parser.parse, sentence))
        assert result, sentence
        return seconds * 1000

    parser = Parser(grammar, lexicon=False)
    runs = {
        "A new parser for each sentence": [
            milliseconds(Parser(grammar, lexicon=False), s) for s in SENTENCES
        ],
        "One parser, which has not seen the sentence": [milliseconds(parser, s) for s in SENTENCES],
        "One parser, the second time": [milliseconds(parser, s) for s in SENTENCES],
    }
    rows = [
        [title, f"{mean(times):.0f} ms", f"{max(times):.0f} ms"] for title, times in runs.items()
    ]
    print_table(["Twelve words", "Mean", "Slowest"], rows)


if __name__ == "__main__":
    main()
