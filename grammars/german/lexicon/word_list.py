"""The German verbs, adjectives and adverbs that the extra `earley[german]` knows.

The lemmas are from simplemma (Adrien Barbaresi), and verbs are conjugated by ablaut. The list takes
seconds to make, so it is kept in the cache folder as plain text, behind a checksum.

A line has a lemma and its class: "verb", "adjective", "adjective_with_umlaut", "adverb", or
"unclear" for an adverb or adjective. Or it has an irregular form and its verb: "warf =werfen".
simplemma gives the lemma of each form, but no word class. So the forms must show the class.
"""

import threading
import zlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from fstruct.support.cache_files import cache_file, read_checked, write_checked
from fstruct.support.garbage_collection import collector_paused

from .sorted_lines import SortedLines, sorted_text
from .spelling import capitalised, with_umlaut

_PACKAGES = ["ablaut", "simplemma"]
_LARGEST_FILE = 1 << 25  # bytes; the real list is far smaller
_ADJECTIVE_SUFFIXES = tuple(
    """ig lich isch bar sam haft los voll iv ell al ös ant ent är end iert
    frei reich arm fach""".split()  # noqa: SIM905
)
_ADVERB_SUFFIXES = tuple(
    """weise halber wärts mals lings maßen dings wegen orts
    seits tags ends ens falls hin her""".split()  # noqa: SIM905
)
_SHORTEST_WITHOUT_FORMS = 4  # a shorter lemma without forms is mostly an abbreviation
_lock = threading.Lock()


def listed_as(word: str) -> list[str]:
    """Return what the list says about `word`; nothing without the extra."""
    if not has_extra() or not (word.isalpha() and word.islower()):
        return []
    with _lock:
        return _lines().values(word)


@cache
def has_extra() -> bool:
    return all(map(find_spec, _PACKAGES))


@cache
def _lines() -> SortedLines:
    packages = [Path(spec.origin or "") for spec in map(find_spec, _PACKAGES) if spec]
    # Each installation has a file of its own. An upgrade changes the time of a package's files,
    # and asking for its version would be slower.
    file = cache_file(f"german-words-{zlib.crc32(repr(packages).encode()):08x}.txt")
    key = b""
    with suppress(OSError):
        times = [package.stat().st_mtime_ns for package in packages]
        key = Path(__file__).read_bytes() + repr(times).encode()
    text = read_checked(file, key, _LARGEST_FILE) if file and key else None
    if text is None:
        with collector_paused():
            text = sorted_text(classified())
        if file and key:
            write_checked(file, key, text)
    return SortedLines(text)


def classified() -> set[tuple[str, str]]:
    """Return the lines of the word list."""
    # Only the extra has these packages.
    import ablaut
    from simplemma.strategies import DefaultDictionaryFactory

    lemma_of = DefaultDictionaryFactory().get_dictionary("de")
    forms_of: dict[str, set[str]] = {}
    for form in filter(str.islower, lemma_of):
        forms_of.setdefault(lemma_of[form], set()).add(form)
    lines: set[tuple[str, str]] = set()
    for lemma, forms in forms_of.items():
        if not (lemma.islower() and lemma.isalpha()):
            continue
        verb_lines = []
        if lemma.endswith(("en", "ern", "eln", "tun", "sein")) and len(forms) > 1:
            with suppress(ValueError):  # ablaut does not take it for an infinitive
                verb_lines = list(_verb_lines(lemma, ablaut.conjugate(lemma), lemma_of))
        lines.update(verb_lines)
        if kind := _other_class(lemma, forms, lemma_of, is_verb=bool(verb_lines)):
            lines.add((lemma, kind))
            lines.update((form, kind) for form in forms if form.replace("ß", "ss") == lemma)
    return lines


def _verb_lines(lemma: str, table: Any, lemma_of: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Yield nothing unless simplemma has two of the forms in ablaut's `table`."""
    du, er, past = table.present[1], table.present[2], table.preterite[2]
    particle = "".join(du.split()[1:])
    participle = table.past_participle
    joined = {particle + form.split()[0] for form in (du, er, past)}
    typical = {*joined, participle, table.present_participle, table.zu_infinitive}
    if sum(form in lemma_of for form in typical) < 2:
        return
    yield lemma, "verb"
    infinitive = lemma.removeprefix(particle)
    stem = infinitive.removesuffix("n").removesuffix("e")
    rows = (table.present, table.preterite, table.konjunktiv2, table.imperative)
    forms = {form.split()[0] for row in rows for form in row if form}
    for form in {*forms, participle.removeprefix(particle)}:
        if not form.startswith((stem, "ge" + stem)):
            yield form, f"={infinitive}"


def _other_class(lemma: str, forms: set[str], lemma_of: Mapping[str, str], is_verb: bool) -> str:
    umlaut = with_umlaut(lemma)
    if umlaut != lemma and not forms.isdisjoint([umlaut + "er", umlaut + "ere"]):
        return "adjective_with_umlaut"
    if any(form.endswith(("em", "es", "er")) and form != lemma for form in forms - {lemma[:-1]}):
        return "adjective" if not is_verb or lemma + "em" in forms else ""
    if is_verb:
        return ""
    if lemma.endswith(_ADJECTIVE_SUFFIXES) or lemma + "e" in forms:
        return "adjective"
    if lemma.endswith(_ADVERB_SUFFIXES):
        return "adverb"
    is_noun = lemma_of.get(capitalised(lemma)) == capitalised(lemma)
    return "" if is_noun or len(lemma) < _SHORTEST_WITHOUT_FORMS else "unclear"
