"""Guesses the encoding of bytes that are not UTF-8, and explains a word that was read wrongly.

Windows-1252, which includes Latin-1, is tried first. Only if that does not give the text of a
Western European language is the library chardet asked. It is made for whole pages: on a few
words it takes too much French for Czech.
"""

import re
import unicodedata
from collections.abc import Collection, Container, Iterator
from contextlib import suppress
from itertools import pairwise

WESTERN = "cp1252"
_DOUBLE_BYTE = ("gb18030", "cp949", "cp932", "euc_jis_2004", "big5hkscs")
"""The encodings of Chinese, Korean and Japanese, each in its largest version."""
_LATIN = ("cp1250", "iso8859-2", "cp1254", "cp1257")
_OLD_WESTERN = ("mac-roman", "cp850")
_CANDIDATES = (
    *(WESTERN, *_LATIN, *_OLD_WESTERN),
    *("cp1251", "koi8-r", "koi8-u", "cp866", "iso8859-5"),
    *("cp1253", "iso8859-7", "cp1255", "cp1256", "cp874"),
    *_DOUBLE_BYTE,
)
_USUAL_NAMES = {"gb18030": "gbk", "euc_jis_2004": "euc-jp", "big5hkscs": "big5"}
_WINDOWS_1252 = {
    byte: bytes([byte]).decode(WESTERN, errors="ignore") or chr(byte) for byte in range(0x80, 0xA0)
}
_ALPHABETS = {
    "Catalan, Dutch and French": "àáâæçèéêëíîïòóôöœùúûüÿ",
    "Danish and Swedish": "åäæèéöøü",
    "Estonian and Finnish": "åäõöšüž",
    "German": "àäçèéêöüß",
    "Icelandic": "áæðéíóöøúýþ",
    "Italian and Gaelic": "àáèéìíòóùú",
    "Portuguese and Spanish": "àáâãçéêíñóôõúüªº",
}
_TURKISH_OR_ICELANDIC = frozenset("ðýþ")
"""The Turkish letters ğ, ı and ş have the same bytes as these Icelandic ones."""
_PUNCTUATION = re.compile("[„“”‘’‚«»‹›…–—•·´\u00a0\u00ad]|(?<!\\w)[¿¡]")
_SYMBOL = "[\x80-©«-¹»-¿×÷ƒˆ˜†‡‰€™]"
_NO_WESTERN_WORD = re.compile(
    rf"{_SYMBOL}[^\x00-\x7f]|[^\x00-\x7f]{_SYMBOL}|[a-z]{_SYMBOL}|{_SYMBOL}[a-z]"
    r"|[ß-ÿ][À-Þ]|(?<![A-Za-z])[À-ÿ]{2,}(?![A-Za-z])"
)
_FOREIGN_LETTERS = re.compile(
    r"[\x80-\x9f]|[a-z][‚ƒ„†‡ˆ‰‹”•˜™›ŠŸŒŽ¡¢£¤¥¦§¨©¬®¯±³¶¸¹¼½¾¿À-Þ]+[a-z]|[À-ÿ]{5}"
)
"""What is surely not Windows-1252: control codes, symbols or capitals inside a word, or whole
words of accented letters."""
_LEAD = 1.15  # how many times as likely as a rival an encoding must be
_CLEAR_LEAD = 2.0  # the same over Windows-1252, where the text might mix Western languages
_LEAST_FOR_ANOTHER_SCRIPT = 0.035  # chardet gives lower scores to a few Western words by chance
SAMPLE_SIZE = 1 << 16  # bytes to guess from
_LONGEST_CHINESE_WORD = 4  # in characters; longer ones are rare
_EAST_ASIAN = "\u3000"  # the first character of these scripts
_UTF8 = "utf-8"
_LEAST_BYTES = 4
"""A shorter word turns into another one by chance, unless one encoding is a very common mistake."""


def as_western(data: bytes) -> str:
    """Decode `data` as Windows-1252. Unlike Python's codec, this accepts every byte."""
    return data.decode("latin-1").translate(_WINDOWS_1252)


def likely_encodings(lines: list[bytes], words: Collection[str] = ()) -> list[str]:
    """Return the encoding of `lines`; or several, best first, if the bytes do not decide.

    `words` are expected in the text, as the words of a grammar are in its suite.
    """
    western = as_western(b"\n".join(line for line in lines if not is_comment(line)))
    if western.isascii():
        return [WESTERN]
    data = b"\n".join(lines)
    if by_words := _with_most_words(data, words):
        return [by_words]
    for japanese in ("cp932", "euc_jis_2004"):  # chardet misses texts that are mostly kana
        letters = re.sub(r"[\x00-\x7f]", "", _decoded(data, japanese))
        if len(re.findall("[ぁ-ヶ]", letters)) > max(2, len(letters) / 2):
            return [japanese]
    if _FOREIGN_LETTERS.search(western):
        scores = _scores(data)
        best = _best(scores, data)
        if best and WESTERN not in best:
            return best
        return [WESTERN, *(encoding for encoding in scores if encoding != WESTERN)]
    return _better_than_western(_PUNCTUATION.sub(" ", western), data) or [WESTERN]


def _better_than_western(western: str, data: bytes) -> list[str]:
    """Return the encodings that fit `data` clearly better than the possible text `western`."""
    letters = {each for each in set(western.lower()) if each.isalpha() and not each.isascii()}
    is_one_language = any(letters <= set(alphabet) for alphabet in _ALPHABETS.values())
    odd_places = len(set(_NO_WESTERN_WORD.findall(western)))
    has_turkish_bytes = bool(letters & _TURKISH_OR_ICELANDIC)
    may_be_turkish = has_turkish_bytes and letters - {"ö"} <= _TURKISH_OR_ICELANDIC
    if is_one_language and not odd_places and not may_be_turkish:
        return []
    lead = _CLEAR_LEAD
    if odd_places:
        lead = _LEAD
    elif has_turkish_bytes and not is_one_language:
        lead = 1
    scores = _scores(data)
    least = lead * scores.pop(WESTERN, 0)
    least_for_script = least if odd_places > 2 else max(least, _LEAST_FOR_ANOTHER_SCRIPT)
    better = {}
    for encoding, score in scores.items():
        needed = least if encoding in _LATIN else least_for_script
        if score >= needed and encoding not in _OLD_WESTERN:
            better[encoding] = score
    return _best(better, data)


def _best(scores: dict[str, float], data: bytes) -> list[str]:
    """Return the encodings with nearly the highest score, and with the fewest symbols in words.

    Two encodings for one language score almost the same, but the wrong one turns a few letters
    into symbols.
    """
    highest = max(scores.values(), default=0)
    symbols = {
        encoding: _symbols_beside_letters(_sample(data).decode(encoding))
        for encoding, score in scores.items()
        if score * _LEAD >= highest
    }
    return [encoding for encoding in symbols if symbols[encoding] == min(symbols.values())]


def _symbols_beside_letters(text: str) -> int:
    count = 0
    for pair in pairwise(_PUNCTUATION.sub(" ", text)):
        if any(map(str.isalpha, pair)):
            count += len([each for each in pair if not (each.isalpha() or each.isascii())])
    return count


def is_comment(line: bytes) -> bool:
    return line.lstrip().startswith(b"#")


def usual_name(encoding: str, data: bytes) -> str:
    """Return the better-known name of `encoding`, such as gbk, if that reads `data` the same."""
    usual = _USUAL_NAMES.get(encoding, encoding)
    is_same = data.decode(usual, errors="replace") == data.decode(encoding, errors="replace")
    return usual if is_same else encoding


def _decoded(data: bytes, encoding: str) -> str:
    """Return the text of `data`, or "" if it cannot be in `encoding`."""
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return ""


def _decodings(data: bytes) -> dict[str, str]:
    """Return each different text that `data` could be, with the first encoding that gives it."""
    found = {as_western(data): WESTERN}
    for encoding in _CANDIDATES:
        if text := _decoded(data, encoding):
            found.setdefault(text, encoding)
    return found


def _with_most_words(data: bytes, words: Collection[str]) -> str | None:
    """Return the encoding in which `data` has the most of `words`, or None if it has none."""
    wanted = {word.lower() for word in words if not word.isascii() and word.isalpha()}
    if not wanted:
        return None
    counts = {}
    for text, encoding in _decodings(data).items():
        text = unicodedata.normalize("NFC", text[:SAMPLE_SIZE]).lower()
        tokens = set(re.findall(r"[^\s!-@]+", _PUNCTUATION.sub(" ", text)))
        if encoding in _DOUBLE_BYTE:  # these scripts need no spaces between words
            starts = [at for at, character in enumerate(text) if character >= _EAST_ASIAN]
            for size in range(1, _LONGEST_CHINESE_WORD + 1):
                tokens.update(text[at : at + size] for at in starts)
        counts[encoding] = len(tokens & wanted)
    return max(counts, key=counts.__getitem__) if any(counts.values()) else None


def _scores(data: bytes) -> dict[str, float]:
    """Return chardet's confidence in each text that `data` could be, highest first."""
    import chardet  # imported here to keep start-up short

    possible = {text: name for text, name in _decodings(data).items() if _is_possible(text, name)}
    results = chardet.detect_all(
        _sample(data), ignore_threshold=True, include_encodings=_CANDIDATES, compat_names=False
    )
    scores: dict[str, float] = {}
    for result in results:
        name = result["encoding"] or ""
        text = data.decode(name, errors="replace") if name in _CANDIDATES else None
        if text in possible:
            scores.setdefault(possible[text], result["confidence"])
    return scores


def _sample(data: bytes) -> bytes:
    """Return enough of `data` to guess from. Of a long file, take only lines that are not ASCII."""
    if len(data) <= SAMPLE_SIZE:
        return data
    lines = b"\n".join(line for line in data.split(b"\n") if not line.isascii())
    end = lines.find(b"\n", SAMPLE_SIZE)
    return lines if end < 0 else lines[: end + 1]


def _is_possible(text: str, encoding: str) -> bool:
    """Return whether a language that uses the encoding could have this text.

    None has control codes or private characters. Korean has few Chinese characters, and a Western
    language has no long runs of accented letters.
    """
    if encoding in _OLD_WESTERN and re.search(r"[^\x00-\x7f]{4}", text):
        return False
    if encoding == "cp949":
        chinese, korean = re.findall("[一-鿿]", text), re.findall("[가-힣]", text)
        if 6 * len(chinese) > len(korean):
            return False
    return not re.search("[\x80-\x9f\ue000-\uf8ff]", text)


def encoding_hint(word: str, known: Container[str]) -> str:
    """Return a hint if `word` has, in some encoding, the bytes of a `known` word in another."""
    if word.isascii():
        return ""
    spellings = [word, word.lower()]
    if word[0] >= _EAST_ASIAN:  # without spaces, `word` may be a whole sentence
        spellings += [word[:size] for size in range(_LONGEST_CHINESE_WORD, 0, -1)]
    for spelling in dict.fromkeys(spellings):
        if spelling in known:
            continue
        for own, other, text in _reencoded(spelling):
            if text in known:
                return _hint(spelling, own, text, other)
    return ""


def _reencoded(word: str) -> Iterator[tuple[str, str, str]]:
    """Yield two encodings, and what `word` becomes if saved in the first and read in the second."""
    encodings = (_UTF8, *_CANDIDATES)
    for own in encodings:
        with suppress(UnicodeEncodeError):
            data = word.encode(own)
            is_long = sum(byte > 0x7F for byte in data) >= _LEAST_BYTES
            for other in encodings:
                is_common = WESTERN in (own, other) or (other == _UTF8 and own in _DOUBLE_BYTE)
                if is_common or is_long or {own, other} == {"cp1250", "iso8859-2"}:
                    text = as_western(data) if other == WESTERN else _decoded(data, other)
                    if text:
                        yield usual_name(own, data), usual_name(other, data), text


def _hint(word: str, own: str, known: str, other: str) -> str:
    start = f'the grammar has "{known}", which is "{word}" in the wrong encoding'
    if _UTF8 in (own, other) and WESTERN in (own, other):
        garbled = known if own == _UTF8 else word
        return f'{start}: "{garbled}" is UTF-8 that was once read as {WESTERN}; type it again'
    if other in (WESTERN, _UTF8):
        return f"{start}: it seems to be saved in {own}; try --encoding {own}"
    start = f'"{word}" is "{known}" of the grammar, in another encoding'
    if own == WESTERN:
        return f"{start}: the sentence seems to be saved in {other}; try --encoding {other}"
    return f"{start}: try --encoding {own} for the grammar, or --encoding {other} for the sentence"
