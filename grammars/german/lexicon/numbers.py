"""Numbers and clock times, in digits and in words."""

import re

from .adjectives import ADVERB, ENDINGS, adjective_category
from .uses import WordUse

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


def number_uses(word: str) -> list[WordUse]:
    if re.fullmatch(_CLOCK, word):
        return [WordUse("CLOCK", "is a clock time", is_guessed=True)]
    if re.fullmatch(_CARDINAL, word):
        return [WordUse("NUMERAL[-ROUGH]", "is a number", is_guessed=True)]
    if re.fullmatch(r"[0-9]+\.", word):
        category = adjective_category("positive", "|".join(ENDINGS))
        return [WordUse(category, "is an ordinal number", is_guessed=True)]
    if match := re.fullmatch(_ORDINAL, word):
        forms = tuple(match[1] + ending for ending in ENDINGS)
        return [
            WordUse(adjective_category("positive", match[2]), "is an ordinal number", True, forms)
        ]
    if re.fullmatch(_TIMES, word):
        return [WordUse(ADVERB, "is a number of times", is_guessed=True)]
    return []
