"""How much everyday German the bundled grammar accepts, and how much word salad."""

import random
import re
import sys
from statistics import median

from common import corpus, in_new_process, print_table
from earley.parsing.words.bundled.german.lexicon.word_list import has_extra

from earley import Parser
from grammar import Grammar

SEED = 1
SHORTEST_SHUFFLED = 6
"""In words. A shorter sentence is too often good German in another order."""


def shuffled(sentences: list[str]) -> list[str]:
    """Each long sentence in one random order that is not its own, without punctuation."""
    generator = random.Random(SEED)
    found = []
    for sentence in sentences:
        words = re.findall(r"\w[\w'’-]*", sentence)
        if len(words) < SHORTEST_SHUFFLED:
            continue
        words[0] = words[0].lower()  # inside a sentence, a capital could make it a name
        order = words
        while order == words:
            order = generator.sample(words, len(words))
        found.append(" ".join(order))
    return found


def share(counts: list[float]) -> str:
    accepted = sum(count > 0 for count in counts)
    return f"{accepted} of {len(counts)} ({accepted / len(counts):.1%})"


def measure(sentences: list[str], with_extra: bool) -> list[str]:
    """One row of the table. It needs a process of its own, because it may hide packages."""
    if not with_extra:
        sys.modules.update(ablaut=None, simplemma=None)  # type: ignore[call-overload]
    if has_extra() != with_extra:
        return ["earley[german] is not installed", "", ""]
    parser = Parser(Grammar.load("german"))
    counts = [parser.parse(sentence).count for sentence in sentences]
    salad = [parser.parse(sentence).count for sentence in shuffled(sentences)]
    return [share(counts), f"{median(count for count in counts if count):g}", share(salad)]


def main() -> None:
    lines = corpus("german/tatoeba.txt").read_text(encoding="utf-8").splitlines()
    sentences = [line for line in lines if line.strip() and not line.startswith("#")]
    runs = {"With the extra": True, "Without it": False}
    print_table(
        ["Tatoeba", "Accepted", "Median readings", "Accepted when shuffled"],
        ([title, *in_new_process(measure, sentences, extra)] for title, extra in runs.items()),
    )


if __name__ == "__main__":
    main()
