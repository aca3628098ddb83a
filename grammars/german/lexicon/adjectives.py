"""Adjectives, adverbs, numbers and clock times that the grammar lacks."""

import re
from collections.abc import Iterator

from .spelling import with_umlaut, without_umlauts
from .uses import KnownWords, Rank, WordUse, form_of, ranked, uses_among, values
from .word_list import listed_as

ENDINGS = ("e", "en", "er", "es", "em")
_ADVERB = "ADV[SORT=other, MARK=plain, -GRADED, -COORD, HEAD=none]"
_LONGEST_ENDING = len("estem")

_TWO_TO_NINE = "zwei|drei|vier|fünf|sechs|sieben|acht|neun"
_TEENS = "zehn|elf|zwölf|(?:drei|vier|fünf|sech|sieb|acht|neun)zehn"
_TENS = f"(?:(?:ein|{_TWO_TO_NINE})und)?(?:dreißig|(?:zwan|vier|fünf|sech|sieb|acht|neun)zig)"
_BELOW_100 = f"{_TENS}|{_TEENS}|{_TWO_TO_NINE}"


def _number_pattern(last_part: str, suffix: str = "") -> str:
    """Return the pattern of the numbers below a million that end in `last_part` or in `suffix`."""
    hundreds = f"(?:ein|{_TWO_TO_NINE}|{_TEENS})?hundert"  # also "neunzehnhundert"
    thousands = f"(?:{hundreds}(?:und)?)?(?:eins?|{_BELOW_100})?tausend"
    before = f"(?:{thousands}(?:und)?)?"
    return (
        f"{before}(?:{hundreds}(?:und)?)?(?:{last_part})|(?:{before}{hundreds}|{thousands}){suffix}"
    )


_IN_WORDS = "null|" + _number_pattern(f"eins|{_BELOW_100}")
_IN_DIGITS = r"(?:[0-9]+|[0-9]{1,3}(?:\.[0-9]{3})+)(?:,[0-9]+)?"
_SMALL_ORDINALS = f"erst|zweit|dritt|viert|fünft|sechst|sieb(?:en)?t|acht|neunt|(?:{_TEENS})t"
_ORDINAL_STEM = "nullt|" + _number_pattern(f"{_SMALL_ORDINALS}|(?:{_TENS})st", "st")

_CARDINAL = f"{_IN_DIGITS}|(?:{_IN_WORDS})(?:(?:und)?einhalb)?|eineinhalb|anderthalb"
_ORDINAL = f"({_ORDINAL_STEM}|millionst|[0-9]+s?t)({'|'.join(ENDINGS)})"
_TIMES = f"(?:{_IN_WORDS}|[0-9]+-?)mal"
_CLOCK = r"(?:[01]?[0-9]|2[0-3])[:.][0-5][0-9]|24[:.]00"


def _adjective_category(degree: str, ending: str) -> str:
    return f"ADJ[+MANNER, MEASURE=none, WITH=none, -CLAUSE, DEGREE={degree}, ENDING={ending}]"


def listed_adjectives(word: str, known: KnownWords) -> list[WordUse]:
    """Return the uses of `word` as an adjective or an adverb of the word list."""
    found = []
    for lemma in _possible_lemmas(word):
        is_new = lemma not in known
        for kind in listed_as(lemma):
            if kind in ("adverb", "unclear") and word == lemma and is_new:
                found.append(form_of(lemma, _ADVERB))
            if known.entries(word, "PARTICIPLE") and word != lemma:
                continue  # only "ist spannend" needs the adjective, not "spannende"
            is_adjective = kind.startswith("adjective") and _may_be_adjective(lemma, known)
            if is_adjective or (kind == "unclear" and is_new):
                rank = Rank.SECOND if kind == "unclear" and word == lemma else Rank.FIRST
                found += ranked(uses_among(_entries(lemma, kind), word, lemma), rank)
    return found


def _may_be_adjective(lemma: str, known: KnownWords) -> bool:
    """As an adjective, the participle of a known verb would let "er ist gelacht" pass."""
    is_participle = any("part" in values(entry, "FORM") for entry in known.entries(lemma, "V"))
    is_known = known.entries(lemma, "ADJ") or known.entries(_stems(lemma)[0] + "e", "ADJ")
    return not (is_participle or is_known or known.is_function_word(lemma))


def _possible_lemmas(word: str) -> list[str]:
    stems = [word[:cut] for cut in range(len(word), max(2, len(word) - _LONGEST_ENDING - 1), -1)]
    stems += [without_umlauts(stem) for stem in stems]
    with_e = [each for stem in stems for each in (stem + "e", stem[:-1] + "e" + stem[-1])]
    return list(dict.fromkeys([*stems, *with_e]))


def _stems(lemma: str) -> list[str]:
    """Return what the endings are added to: "müd", "dunkl", "teur"; "finster" or "finstr"."""
    if lemma.endswith("e"):
        return [lemma[:-1]]
    short = lemma[:-2] + lemma[-1]
    if re.search(r"([^aeiouäöül]el|[ae]uer)$", lemma):
        return [short]
    return [lemma, short] if re.search(r"[aeiouäöü][^aeiouäöü]+e[rn]$", lemma) else [lemma]


def _entries(lemma: str, kind: str) -> Iterator[tuple[str, str]]:
    """Yield each form of an adjective, with its category."""
    stems = _stems(lemma)
    compared = with_umlaut(lemma) if kind == "adjective_with_umlaut" else lemma
    comparatives = [stem + "er" for stem in _stems(compared)]
    if re.search(r"(isch|end|e)$", compared):
        superlatives = [compared + "st"]
    elif re.search(r"([dtsßzx]|sch)$", compared):
        superlatives = [compared + "est"]
    else:
        superlatives = [compared + "st"]
        if re.search("(au|eu|ei|h)$", compared):
            superlatives.append(compared + "est")
    yield lemma, _adjective_category("positive", "none")
    yield from ((form, _adjective_category("comparative", "none")) for form in comparatives)
    degrees = {"positive": stems, "comparative": comparatives, "superlative": superlatives}
    for degree, some in degrees.items():
        for stem in some:
            yield from ((stem + end, _adjective_category(degree, end)) for end in ENDINGS)


def number_uses(word: str) -> list[WordUse]:
    if re.fullmatch(_CLOCK, word):
        return [WordUse("CLOCK", "is a clock time", is_guessed=True)]
    if re.fullmatch(_CARDINAL, word):
        return [WordUse("NUMERAL[-ROUGH]", "is a number", is_guessed=True)]
    if re.fullmatch(r"[0-9]+\.", word):
        category = _adjective_category("positive", "|".join(ENDINGS))
        return [WordUse(category, "is an ordinal number", is_guessed=True)]
    if match := re.fullmatch(_ORDINAL, word):
        forms = tuple(match[1] + ending for ending in ENDINGS)
        category = _adjective_category("positive", match[2])
        return [WordUse(category, "is an ordinal number", True, forms)]
    if re.fullmatch(_TIMES, word):
        return [WordUse(_ADVERB, "is a number of times", is_guessed=True)]
    return []
