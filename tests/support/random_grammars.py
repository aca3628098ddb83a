"""Small random grammars, with empty rules, recursion of every kind, and often cycles."""

import random
from itertools import product

NAMES = "SAB"
WORDS = "xy"
SENTENCES = [list(words) for length in range(5) for words in product(WORDS, repeat=length)]

FLAT = ["a", "b", "?u", "?u", "?v"]
NESTED = [*FLAT, "[H=a]", "[H=?u]", "[K=?v]", "[H=?v, K=b]"]
DISJUNCTIVE = [*NESTED, "a|b", "b|c", "~a"]


def grammar_text(seed, values=(), empty_rules=True):
    """`values` are what the features may have; without any, the grammar is plain."""
    chance = random.Random(seed)

    def category(name):
        features = [
            f"{f}={chance.choice(values)}" for f in "FG" if values and chance.random() < 0.5
        ]
        return f"{name}[{', '.join(features)}]" if features else name

    def daughter():
        is_word = chance.random() < 0.3
        return f"'{chance.choice(WORDS)}'" if is_word else category(chance.choice(NAMES))

    lengths = [1, 1, 2, 2, 2, 2, 2, 3, 3] + [0] * empty_rules
    lines = ["%start S"]
    for name in ["S", *chance.choices(NAMES, k=chance.randint(2, 5))]:
        daughters = [daughter() for _ in range(chance.choice(lengths))]
        lines.append(f"{category(name)} -> {' '.join(daughters)}")
        if chance.random() < 0.15:  # a look-alike, which may or may not be another reading
            twins = [
                d if d[0] == "'" or chance.random() < 0.6 else category(d[0]) for d in daughters
            ]
            lines.append(f"{lines[-1].partition(' ->')[0]} -> {' '.join(twins)}")
    for name in chance.choices(NAMES, k=chance.randint(3, 5)):
        lines.append(f"{category(name)} -> '{chance.choice(WORDS)}'")
    return "\n".join(lines)
