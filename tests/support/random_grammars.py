"""Small random grammars, with empty rules, recursion of every kind, and often cycles."""

import random
from itertools import product

NAMES = "SAB"
WORDS = "xy"
SENTENCES = [list(words) for length in range(5) for words in product(WORDS, repeat=length)]

FLAT = ["a", "b", "?u", "?u", "?v"]
NESTED = [*FLAT, "[H=a]", "[H=?u]", "[K=?v]", "[H=?v, K=b]"]
DISJUNCTIVE = [*NESTED, "a|b", "b|c", "~a"]
OUTPUT = ["output"]
"""In the place of values: the grammar has features that only build output."""


def grammar_text(seed, values=(), empty_rules=True):
    """`values` are what the features may have; without any, the grammar is plain."""
    chance = random.Random(seed)
    if values == OUTPUT:
        return _with_output(grammar_text(seed, (), empty_rules), chance)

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


_ENTRY_OUTPUTS = ["[P=a]", "[P=a, Q=b]", "[P=b]", "[P=?x, Q=?x]", "[P=<c>]", "[]"]
_OWN_OUTPUTS = ["[P=?p0]", "[P=?p1]", "[P=a]", "[P=?p0, Q=?p1]", "[P=<f(?p0)>]", "[P=(?p0, ?p1)]"]
_OWN_OUTPUTS += ["[P={?p0, ?p1}]", "[P={?p1, ?p0}]"]


def _with_output(plain_text, chance):
    """Gives each rule the feature O, which daughters only read. Most rules come in two versions."""
    start, *rules = plain_text.splitlines()
    lines = [start]
    for rule in rules:
        mother, _, *daughters = rule.split()
        for _ in range(chance.choice([1, 2, 2])):
            places = [at for at, daughter in enumerate(daughters) if daughter[0] != "'"]
            read = {at: f"=[P=?p{number}]" for number, at in enumerate(places)}
            output = chance.choice(_OWN_OUTPUTS if places else _ENTRY_OUTPUTS)
            if places and chance.random() < 0.4:  # the mother shares a daughter's whole value
                output, read[places[0]] = "(1)[P=?p0]", "->(1)"
            body = (f"{d}[O{read[at]}]" if at in read else d for at, d in enumerate(daughters))
            lines.append(f"{mother}[O={output}] -> {' '.join(body)}")
    return "\n".join(lines)
