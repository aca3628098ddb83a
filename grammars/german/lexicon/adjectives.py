"""Adjectives and adverbs that the grammar lacks."""

import re
from collections.abc import Iterator

from .known_words import KnownWords, values
from .spelling import with_umlaut, without_umlauts
from .uses import Rank, WordUse, form_of, ranked, uses_among
from .word_list import listed_as

ENDINGS = ("e", "en", "er", "es", "em")
ADVERB = "ADV[SORT=other, MARK=plain, -GRADED, -COORD, HEAD=none]"
_LONGEST_ENDING = len("estem")


def adjective_category(degree: str, ending: str) -> str:
    return f"ADJ[+MANNER, MEASURE=none, WITH=none, -CLAUSE, DEGREE={degree}, ENDING={ending}]"


def listed_adjectives(word: str, known: KnownWords) -> list[WordUse]:
    """Return the uses of `word` as an adjective or an adverb of the word list."""
    found = []
    for lemma in _possible_lemmas(word):
        is_new = lemma not in known
        for kind in listed_as(lemma):
            if kind in ("adverb", "unclear") and word == lemma and is_new:
                found.append(form_of(lemma, ADVERB))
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
    yield lemma, adjective_category("positive", "none")
    yield from ((form, adjective_category("comparative", "none")) for form in comparatives)
    degrees = {"positive": stems, "comparative": comparatives, "superlative": superlatives}
    for degree, some in degrees.items():
        for stem in some:
            yield from ((stem + end, adjective_category(degree, end)) for end in ENDINGS)
