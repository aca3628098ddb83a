"""Takes one whole feature out of a sound grammar, and measures whether `repair` brings it back.

The feature is taken out of the rules only, or everywhere. `repair` sees up to 32 sentences over
about 16 words. The sound grammar answers its first question, up to eight times. A repair is right
if it agrees with the sound grammar on all other sentences that were drawn over those words.

It works on the text with regular expressions, and shares no code with `earley repair`.
"""

import argparse
import re
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from random import Random
from statistics import median
from typing import NamedTuple

from common import corpus, print_table, timed
from mistakes import LIMITS, tidy

from earley import EarleyError, Parser, RepairReport, generate, repair
from grammar import Grammar
from grammar.files.locating import bundled_grammars
from grammar.rule import Word

TUNED_ON = {"basque1", "basque2", "feat0", "feat1", "german", "np", "sem2", "spanish2"}
"""The costs were chosen on these grammars. The figures in the docs are for the others."""
OURS = [bundled_grammars()["imperative"], *(Path(__file__).parent / "grammars").glob("*.fcfg")]
MOST_QUESTIONS = 8
VALUE = r"(?:\[(?:[^][]|\[[^][]*\])*\]|[?\w'|~-]+)"


class Task(NamedTuple):
    file: Path
    feature: str
    everywhere: bool
    seed: int


class Outcome(NamedTuple):
    task: Task
    right: list[bool]
    """For the first answer, and for that after the questions."""
    sure: list[bool]
    seconds: list[float]


def without(text: str, feature: str, everywhere: bool) -> str:
    use = re.compile(rf"(?<=[\[,\s])(?:{feature} *= *{VALUE}|[+-]{feature})(?=\s*[,\]])")
    lines = []
    for line in text.split("\n"):
        is_entry = re.search(r"""->\s*['"][^A-Z\[]*$|->(\s*('[^']*'|"[^"]*"|\|))+\s*$""", line)
        is_changed = use.search(line) and line.lstrip()[:1] != "#" and (everywhere or not is_entry)
        lines.append(tidy(use.sub("", line)) if is_changed else line)
    return "\n".join(lines)


def drawn(grammar: Grammar, words: set[str] | None, chance: Random) -> list[str]:
    """Return the shortest sentences of `grammar` over `words`, and random ones."""
    rules = [
        rule
        for rule in grammar.rules
        if words is None or all(s.text in words for s in rule.body if isinstance(s, Word))
    ]
    part, found = Grammar(rules, grammar.start), []
    for is_random in (True, False):
        with suppress(EarleyError):
            seed = chance.randrange(10**6)
            found += generate(part, limit=150, max_length=7, random=is_random, seed=seed)
    return list(dict.fromkeys(filter(None, found)))


def measure(task: Task, shows_misses: bool = False) -> Outcome | None:
    """Return None if the missing feature makes too little difference."""
    chance = Random(f"{task.file.name} {task[1:]}")
    sound = Grammar.load(task.file)
    (text,) = sound.texts.values()
    broken = Grammar.from_string(without(text, task.feature, task.everywhere), notation="feature")
    author, faulty = Parser(sound, limits=LIMITS), Parser(broken, limits=LIMITS)

    def is_good(sentence: str) -> bool:
        return bool(author.parse(sentence))

    good = drawn(sound, None, chance)
    bad = [each for each in drawn(broken, None, chance) if not is_good(each)]
    words: set[str] = set()
    for _ in range(100):
        if good and bad and len(words) < 16:
            words.update(chance.choice(good).split(), chance.choice(bad).split())
    pool = list(dict.fromkeys(drawn(sound, words, chance) + drawn(broken, words, chance)))
    chance.shuffle(pool)
    good, bad = [s for s in pool if is_good(s)], [s for s in pool if not is_good(s)]
    if min(len(good), len(bad)) < 4 or not all(map(faulty.parse, good)):
        return None
    shown = good[: min(16, len(good) // 2)] + bad[: min(16, len(bad) // 2)]
    seen = {word for sentence in shown for word in sentence.split()}
    unseen = [each for each in pool if each not in shown and seen.issuperset(each.split())]

    def is_right(report: RepairReport) -> bool:
        parser = Parser(report[0].grammar, limits=LIMITS) if report.repairs else None
        return bool(parser) and all(bool(parser.parse(s)) == is_good(s) for s in unseen)

    reports, seconds = [], []
    while not reports or (reports[-1].questions and len(reports) <= MOST_QUESTIONS):
        shown += reports[-1].questions[:1] if reports else []
        suite = [each if is_good(each) else f"*{each}" for each in shown]
        report, time = timed(lambda suite=suite: repair(broken, suite))
        reports.append(report)
        seconds.append(time)
    ends = [reports[0], reports[-1]]
    right = list(map(is_right, ends))
    sure = [bool(each.repairs) and each[0].sure for each in ends]
    if shows_misses:
        print(task.file.stem, *task[1:], right, sure, len(reports), f"{median(seconds):.1f} s")
        for each, is_fine in zip(ends, right, strict=True):
            if not is_fine and shows_misses > 1:
                print(each[0] if each.repairs else each, suite, sep="\n", flush=True)
    return Outcome(task, right, sure, seconds)


def tasks(files: list[Path], seeds: range) -> Iterator[Task]:
    for file in files:
        (text,) = Grammar.load(file).texts.values()
        code = re.sub(r"#.*|<[^\n]*?(?<!-)>", "", text)
        names = re.findall(r"(?<=[\[,\s])(?:(\w+) *=|[+-](\w+)(?=\s*[,\]]))", code)
        for feature in dict.fromkeys(one or other for one, other in names):
            for everywhere in (False, True):
                if feature.upper() != "SEM" and without(text, feature, everywhere) != text:
                    yield from (Task(file, feature, everywhere, seed) for seed in seeds)


def row(title: str, outcomes: list[Outcome]) -> list[object]:
    answers = [pair for each in outcomes for pair in zip(each.right, each.sure, strict=True)]
    sure = [is_right for is_right, is_sure in answers if is_sure]
    right_in_the_end = [each.sure[1] for each in outcomes if each.right[1]]
    seconds = [each.seconds[0] for each in outcomes]
    return [
        title,
        len(outcomes),
        *(f"{sum(each.right[at] for each in outcomes) / len(outcomes):.0%}" for at in (0, 1)),
        f"{sum(len(each.seconds) - 1 for each in outcomes) / len(outcomes):.1f}",
        f"{sum(sure)} of {len(sure)}",
        f"{sum(right_in_the_end)} of {len(right_in_the_end)}",
        f"{median(seconds):.1f} s",
        f"{max(seconds):.1f} s",
    ]


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--tuned", action="store_true", help="the grammars that were tuned on")
    options.add_argument("--only", help="grammars or features, as a regular expression")
    options.add_argument("--seed", type=int, default=1)
    options.add_argument("--each", type=int, default=1, help="suites for each feature")
    options.add_argument("--jobs", type=int, default=1)
    options.add_argument("--verbose", "-v", action="count", default=0, help="-vv prints each miss")
    given = options.parse_args()
    files = [*sorted(corpus("nltk").glob("*.fcfg")), *OURS]
    files = [file for file in files if (file.stem in TUNED_ON) == given.tuned]
    files = [file for file in files if Grammar.load(file).phrasal_rules]
    chosen = [
        task
        for task in tasks(files, range(given.seed, given.seed + given.each))
        if re.search(given.only or "", f"{task.file.stem} {task.feature} {task.everywhere}")
    ]
    with ProcessPoolExecutor(given.jobs) as pool:
        outcomes = list(filter(None, pool.map(measure, chosen, [given.verbose] * len(chosen))))
    header = ["Taken out", "Trials", "Right at once", "After questions", "Questions"]
    header += ["Sure and right", "Right and sure at the end", "Median", "Slowest"]
    titles = {False: "Of the rules", True: "Everywhere"}
    groups = {titles[key]: [o for o in outcomes if o.task.everywhere == key] for key in titles}
    print_table(header, (row(title, some) for title, some in groups.items() if some))


if __name__ == "__main__":
    main()
