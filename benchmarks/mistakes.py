"""Plants the mistakes that authors make in a grammar, and finds sentences that show them.

It works on the text with regular expressions, and shares no code with `earley repair`.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from difflib import SequenceMatcher
from itertools import islice
from pathlib import Path
from random import Random
from typing import NamedTuple

from earley import EarleyError, LimitError, Limits, Parser
from earley.authoring.generation.sampling import Sampler
from earley.parsing.chart.tables import Tables
from grammar import Grammar
from grammar.analysis.output_features import without_output_features

LIMITS = Limits(max_chart_size=300_000, max_structure_depth=30)
PAIR = re.compile(r"""(?<=[\[,\s])(\w+) ?= ?(\??\w+|'\w+')(?=\s*[,\]])""")
SIGN = re.compile(r"(?<=[\[,\s])[+-](\w+)(?=\s*[,\]])")
CATEGORY = re.compile(r"""(?:[\w/?-]|\[(?:[^][]|\[(?:[^][]|\[[^][]*\])*\])*\])+|'[^']*'|"[^"]*\"""")


def tidy(line: str) -> str:
    line = re.sub(r"\[\s*(,\s*)+", "[", re.sub(r"(\s*,)+\s*\]", "]", re.sub(r",\s*,", ",", line)))
    return re.sub(r"(?<=\w)\[\s*\]", "", re.sub(r",?\s*\w+=\[\s*\]", "", line)).replace("[, ", "[")


def put(line: str, match: re.Match[str], text: str, group: int = 0) -> str:
    return line[: match.start(group)] + text + line[match.end(group) :]


def pairs(line: str, variables: bool) -> list[re.Match[str]]:
    return [match for match in PAIR.finditer(line) if (match[2][0] == "?") == variables]


def misspelt(word: str, chance: Random) -> str:
    letters = word.strip("'")
    at = chance.randrange(len(letters))
    other = chance.choice("AEIMNRST" if letters.isupper() else "aeimnrst")
    options = [letters[:at] + other + letters[at + 1 :], letters + letters[-1], letters.swapcase()]
    return word.replace(letters, chance.choice(options))


def forget_variable(line: str, whole: str, chance: Random) -> str:
    return tidy(put(line, chance.choice(pairs(line, True)), ""))


def forget_agreement(line: str, whole: str, chance: Random) -> str:
    name = re.escape(chance.choice(pairs(line, True))[2])
    return tidy(re.sub(rf"\w+ ?= ?{name}\b", "", line))


def wrong_variable(line: str, whole: str, chance: Random) -> str:
    names = [match[2] for match in pairs(line, True)] + ["?q"]
    return put(line, chance.choice(pairs(line, True)), chance.choice(names), 2)


def forget_value(line: str, whole: str, chance: Random) -> str:
    return tidy(put(line, chance.choice([*pairs(line, False), *SIGN.finditer(line)]), ""))


def wrong_value(line: str, whole: str, chance: Random) -> str:
    match = chance.choice([*pairs(line, False), *SIGN.finditer(line)])
    if match.re is SIGN:
        return put(line, match, ("-" if match[0][0] == "+" else "+") + match[1])
    others = sorted(
        {other[2] for other in pairs(whole, False) if other[1] == match[1]} - {match[2]}
    )
    return put(line, match, chance.choice(others), 2)


def misspell_value(line: str, whole: str, chance: Random) -> str:
    match = chance.choice(pairs(line, False))
    return put(line, match, misspelt(match[2], chance), 2)


def misspell_feature(line: str, whole: str, chance: Random) -> str:
    match = chance.choice([*PAIR.finditer(line), *SIGN.finditer(line)])
    return put(line, match, misspelt(match[1], chance), 1)


def flatten(line: str, whole: str, chance: Random) -> str:
    match = chance.choice(list(re.finditer(r"\w+=\[([^][]*)\]", line)))
    return put(line, match, match[1])


def drop_gap(line: str, whole: str, chance: Random) -> str:
    return put(line, chance.choice(list(re.finditer(r"/\??\w+", line))), "")


def swap_daughters(line: str, whole: str, chance: Random) -> str:
    at = chance.randrange(len(daughters(line)) - 1)
    one, other = daughters(line)[at : at + 2]
    return line if "|" in line else put(put(line, other, one[0]), one, other[0])


def is_entry(line: str) -> bool:
    return bool(re.search(r"""->\s*['"]""", line))


def drop_rule(line: str, whole: str, chance: Random) -> str:
    is_whole_rule = "->" in line and not line.strip().startswith("->") and not line.endswith("\\")
    return "" if is_whole_rule and not is_entry(line) else line


def drop_entry(line: str, whole: str, chance: Random) -> str:
    if not is_entry(line):
        return line
    head, _, body = line.rpartition("->")
    words = body.split("|")
    words.pop(chance.randrange(len(words)))
    return f"{head}->{'|'.join(words)}" if words else ""


def is_simple_rule(line: str) -> bool:
    """Return whether `line` is one whole rule, with a category as its first daughter."""
    return drop_rule(line, "", Random()) != line and "|" not in line


def daughters(line: str) -> list[re.Match[str]]:
    return list(CATEGORY.finditer(line, line.index("->") + 2))


def name_of(category: str) -> str:
    return re.split(r"[\[/]", category.strip())[0]


def backbone(line: str) -> list[str]:
    return [
        name_of(line.split()[0].split("->")[0]),
        *(name_of(each[0]) for each in daughters(line)),
    ]


def some_name(whole: str, chance: Random) -> str:
    rules = filter(is_simple_rule, re.sub("#.*", "", whole).split("\n"))
    return chance.choice(sorted({name for rule in rules for name in backbone(rule)[1:]}))


def wrong_daughter(line: str, whole: str, chance: Random) -> str:
    if not is_simple_rule(line):
        return line
    match = chance.choice(daughters(line))
    return put(line, match, some_name(whole, chance) + match[0].removeprefix(name_of(match[0])))


def daughter_more_or_less(line: str, whole: str, chance: Random) -> str:
    if not is_simple_rule(line):
        return line
    match = chance.choice(daughters(line))
    if len(daughters(line)) > 1 and chance.randrange(2):
        return put(line, match, "")
    return put(line, match, " ".join(chance.sample([match[0], some_name(whole, chance)], 2)))


def surplus_rule(line: str, whole: str, chance: Random) -> str:
    variant = chance.choice([wrong_daughter, daughter_more_or_less])(line, whole, chance)
    return line if variant == line else f"{line}\n{variant}"


def drop_variant(line: str, whole: str, chance: Random) -> str:
    """Drop a rule that differs from another rule of its mother in one daughter."""
    if not is_simple_rule(line) or "/" in line:
        return line
    mother, *own = backbone(line)
    for other in filter(is_simple_rule, re.sub("#.*", "", whole).split("\n")):
        name, *theirs = backbone(other)
        blocks = SequenceMatcher(None, own, theirs).get_matching_blocks()
        if name == mother and sum(each.size for each in blocks) == max(len(own), len(theirs)) - 1:
            return ""
    return line


def drop_gapped_rule(line: str, whole: str, chance: Random) -> str:
    return "" if is_simple_rule(line) and line.count("/?") == 2 else line


Planter = Callable[[str, str, Random], str]
IN_FEATURES: list[Planter] = [
    forget_variable,
    forget_agreement,
    wrong_variable,
    forget_value,
    wrong_value,
    misspell_value,
    misspell_feature,
    flatten,
    drop_gap,
]
KINDS = [*IN_FEATURES, swap_daughters, drop_rule, drop_entry]
"""Slips. The others are mistakes of design."""
IN_STRUCTURE = [surplus_rule, wrong_daughter, daughter_more_or_less, drop_variant, drop_gapped_rule]


class Planted(NamedTuple):
    """`shown` is a suite, and `unseen` has other sentences, each with whether it is good."""

    kind: str
    grammar: Grammar
    lines: list[tuple[str, str]]
    shown: list[str]
    unseen: dict[str, bool]


class Subject:
    """A sound grammar, with random sentences of its own and near misses of them."""

    def __init__(self, file: Path, chance: Random, suite: list[str]) -> None:
        self.grammar, self.chance = Grammar.load(file), chance
        if file.suffix == ".cfg":  # a mistake is planted in a line, so each rule gets its own
            self.grammar = self.grammar.with_texts({str(file): str(self.grammar)})
        self._parser = Parser(self.grammar, lexicon=False, limits=LIMITS)
        self._bare = without_output_features(self.grammar)
        self._size = 300 if len(self.grammar.rules) < 1000 else 250
        good = [*suite, *self._sample(self.grammar)]
        self._pool = {}
        for sentence in [*good, *self._near_misses(good)]:
            with suppress(LimitError):  # in a large grammar, some random sentences are too costly
                self._pool[sentence] = self.accepts(sentence)

    def accepts(self, sentence: str, parser: Parser | None = None) -> bool:
        return bool((parser or self._parser).parse(sentence))

    def _sample(self, grammar: Grammar) -> list[str]:
        sampler = Sampler(Tables(without_output_features(grammar), LIMITS), self.chance)
        drawn = (sampler.attempt(max_length=9) for _ in range(self._size))
        return list(dict.fromkeys(" ".join(words) for words in drawn if words))

    def _near_misses(self, sentences: list[str]) -> Iterator[str]:
        """One word is swapped for another of its category, or moved, or dropped."""
        names = {rule.word: rule.name for rule in self.grammar.rules if rule.word}
        for sentence in filter(None, self.chance.choices(sentences, k=self._size)):
            words = sentence.split()
            at = self.chance.randrange(len(words))
            if self.chance.random() < 0.75:
                same = [word for word, name in names.items() if name == names.get(words[at])]
                words[at] = self.chance.choice(same or words)
            else:
                word = words.pop(at)
                if self.chance.randrange(2):
                    words.insert(at + 1, word)
            if words:
                yield " ".join(words)

    def plant(self, kinds: list[Planter]) -> Planted | None:
        """Return the grammar with one mistake of each kind, if each shows in two sentences."""
        texts, lines, failing = dict(self.grammar.texts), [], []
        try:
            for kind in kinds:
                file, old, new = self._mistake(kind, texts)
                alone = {**self.grammar.texts, file: swapped(self.grammar.texts[file], old, new)}
                texts[file] = swapped(texts[file], old, new)
                changed = self.grammar.with_texts(alone)
                if without_output_features(changed) == self._bare:
                    return None
                judged = self._judged(changed)
                failing.append([each for each, (good, got) in judged.items() if good != got])
                lines.append((old, new))
            grammar = self.grammar.with_texts(texts)
            judged = self._judged(grammar) if len(kinds) > 1 else judged
            parser = Parser(grammar, lexicon=False, limits=LIMITS)
            failing = [
                [s for s in some if self.accepts(s) != self.accepts(s, parser)] for some in failing
            ]
        except (EarleyError, LookupError, ValueError):
            return None
        if any(len(some) < 2 for some in failing):
            return None
        chosen = [each for some in failing for each in self.chance.sample(some, 2)]
        passing = [each for each, (good, got) in judged.items() if good == got]
        for is_good in (True, False):
            some = [each for each in passing if judged[each][0] == is_good]
            chosen += self.chance.sample(some, min(15, len(some) // 2))
        shown = [each if self.accepts(each) else f"*{each}" for each in dict.fromkeys(chosen)]
        unseen = {each: good for each, (good, _) in judged.items() if each not in chosen}
        return Planted("+".join(kind.__name__ for kind in kinds), grammar, lines, shown, unseen)

    def _mistake(self, kind: Planter, texts: dict[str, str]) -> tuple[str, str, str]:
        whole = "\n".join(texts.values())
        lines = [(file, line) for file, text in texts.items() for line in text.split("\n")]
        for file, line in self.chance.sample(lines, len(lines)):
            try:
                new = line if "#" in line or not line.strip() else kind(line, whole, self.chance)
            except (IndexError, ValueError):
                continue
            if new not in (line, tidy(line)):
                return file, line, new
        raise LookupError(kind)

    def _judged(self, grammar: Grammar) -> dict[str, tuple[bool, bool]]:
        """For each sentence, whether it is good, and whether `grammar` accepts it."""
        parser = Parser(grammar, lexicon=False, limits=LIMITS)
        own = {each: self.accepts(each) for each in self._sample(grammar)}
        return {s: (good, self.accepts(s, parser)) for s, good in (self._pool | own).items() if s}

    def is_right(self, planted: Planted, grammar: Grammar) -> bool:
        """Judge a repair by the unseen sentences, and by random ones of its own."""
        parser = Parser(grammar, lexicon=False, limits=LIMITS)
        try:
            if any(self.accepts(each, parser) != good for each, good in planted.unseen.items()):
                return False
            return all(map(self.accepts, islice(self._sample(grammar), self._size // 2)))
        except EarleyError:
            return False


def swapped(text: str, old: str, new: str) -> str:
    lines = text.split("\n")
    lines[lines.index(old)] = new
    return "\n".join(lines)
