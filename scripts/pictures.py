"""Makes the pictures that docs/drawing.md shows: python scripts/pictures.py"""

from pathlib import Path

from earley import Parser, draw
from grammar import Grammar

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "pictures"


def pictures():
    tree = Parser(Grammar.load("german")).parse("Der Hund sieht die Katze.")
    rejection = Parser(Grammar.load("imperative")).parse("Der Hund schlafen.")
    return {"tree.svg": draw(tree, "svg"), "explanation.svg": draw(rejection.why(), "svg")}


if __name__ == "__main__":
    for name, picture in pictures().items():
        (FOLDER / name).write_text(picture, encoding="utf-8")
