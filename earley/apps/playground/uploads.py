"""Work to open: the files of a user, sorted into a grammar and a suite, or a bundled example."""

import io
import posixpath
import re
import warnings
import zipfile
import zlib
from collections.abc import Container, Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import Any, TypeAlias

from earley.apps.editor.draft import Draft, includes_of
from earley.apps.editor.findings import suite_cases
from earley.render.wording.phrases import listing
from earley.strategies.registry import FAMILIES
from fstruct import EarleyError, ReadError
from grammar.files.decoding import Decoder
from grammar.files.locating import (
    SUFFIXES,
    bundled_grammars,
    dialect_of,
    is_typed_file,
    short_name,
    suite_beside,
)
from grammar.tdl.configuration import is_configuration

Json: TypeAlias = dict[str, Any]

_MOST_UNPACKED = 5_000_000
"""Bytes in a zip archive. A browser has little memory."""
_MOST_LISTED = 5
_RULE = re.compile(r"^[^#\n]*(?:->|→)", re.MULTILINE)
_ONE_OF_EACH = "The page shows one grammar and one suite"
_SAVE_AS_UTF8 = "save the file as UTF-8"
_IF_MISREAD = "If its letters are wrong, save it as UTF-8 and open it again."
_NO_CONFIGURATION = (
    "this page cannot open a typed grammar that has a configuration. Use the command earley for it."
)
_FIRST_CASES = 8  # the first sentence that the page shows is one of so many


def opened_data(uploads: Mapping[str, bytes], files: Mapping[str, str], suite: str) -> Json:
    """Return the work that `uploads` make. Raises `EarleyError`.

    `files` and `suite` are what the page shows now. They stay if only a suite is opened, or only
    files that the grammar includes.
    """
    texts, remarks = _decoded(uploads)
    if not texts:
        raise EarleyError(f"{listing(uploads)}: there is no grammar and no suite in it.")
    for name, text in texts.items():
        if is_typed_file(name) and is_configuration(text):
            raise EarleyError(f"{name}: {_NO_CONFIGURATION}")
    paths = [path for name, text in {**files, **texts}.items() for path in includes_of(text, name)]
    included = set(map(posixpath.basename, paths))
    suites = [name for name in texts if _is_suite(name, texts[name], included)]
    grammars = {name: text for name, text in texts.items() if name not in suites}
    shown = next(iter(files))
    chosen, used = _with_includes(shown, {**files, **grammars}, uploads)
    if shown in grammars or not used.issuperset(grammars):
        # The main file is the one that includes most. Among equals, a grammar's ending decides.
        by_ending = sorted(grammars, key=lambda name: not name.endswith(SUFFIXES))
        largest = max(by_ending, key=lambda name: len(_with_includes(name, grammars, uploads)[0]))
        chosen, used = _with_includes(largest, grammars, uploads)
    main = next(iter(chosen))
    if suites:
        name = f"{main}.suite" if f"{main}.suite" in suites else suites[0]
        suite = texts[name]
        used.add(name)
    elif main != shown:
        suite = ""
    folder = posixpath.commonpath([posixpath.dirname(name) for name in chosen])
    chosen = {str(PurePosixPath(name).relative_to(folder)): text for name, text in chosen.items()}
    left_out = [name for name in texts if name not in used]
    if len(left_out) > _MOST_LISTED:
        left_out = [*left_out[:_MOST_LISTED], "others"]
    if left_out:
        remarks.append(f"{_ONE_OF_EACH}, so it has left out {listing(left_out)}.")
    return {
        "files": _files_data(chosen),
        "suite": suite,
        "sentence": _first_sentence(suite),
        "note": " ".join(remarks),
    }


def _decoded(uploads: Mapping[str, bytes]) -> tuple[dict[str, str], list[str]]:
    """Return the texts by their names, and a remark for each encoding that had to be guessed.

    The page has no options, so the decoder's advice about `--encoding` is left out.
    """
    texts, remarks = {}, []
    for name, data, is_needed in _files_in(uploads):
        decoder = Decoder(name)
        try:
            with warnings.catch_warnings(action="ignore", category=UnicodeWarning):
                texts[name] = decoder.whole(data)
        except ReadError as error:
            if not is_needed:
                continue
            problem = error.problems[0]
            hint = _SAVE_AS_UTF8 if problem.code == "undecided-encoding" else problem.hint
            raise EarleyError(f"{problem.place}: {problem.message}; {hint}.") from None
        if decoder.guessed:
            remarks.append(f"{name} is not UTF-8, and was read as {decoder.guessed}. {_IF_MISREAD}")
    return texts, remarks


def _files_in(uploads: Mapping[str, bytes]) -> Iterator[tuple[str, bytes, bool]]:
    """Yield the name and content of each file, and whether it is needed. A PDF in a zip is not."""
    for name, data in uploads.items():
        if name.lower().endswith(".zip"):
            for member, content in _unpacked(name, data).items():
                yield member, content, member.endswith((*SUFFIXES, ".suite"))
        else:
            yield name, data, True


def _unpacked(name: str, data: bytes) -> dict[str, bytes]:
    """Return the files of a zip archive, without those that are hidden or outside its folder."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [each for each in archive.infolist() if not each.is_dir()]
            if sum(each.file_size for each in members) > _MOST_UNPACKED:
                raise EarleyError(f"{name}: it holds more than {_MOST_UNPACKED // 10**6} MB.")
            return {
                each.filename: archive.read(each)
                for each in members
                if not any(part[:1] in ("", ".") for part in each.filename.split("/"))
            }
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise EarleyError(f"{name}: this zip file is damaged, or needs a password.") from None


def _is_suite(name: str, text: str, included: Container[str]) -> bool:
    """A `.txt` file is a suite too, unless it has rules or a grammar includes it."""
    if name.lower().endswith((".suite", ".suite.txt")):
        return True
    if not name.lower().endswith(".txt") or posixpath.basename(name) in included:
        return False
    return not (_RULE.search(text) or dialect_of(text, name))


def _with_includes(
    main: str, texts: Mapping[str, str], loose: Container[str]
) -> tuple[dict[str, str], set[str]]:
    """Return the texts of `main` and of all that it includes, and the names that were used.

    A browser does not tell the folders of the `loose` files. So each goes where it is included.
    """
    chosen: dict[str, str] = {}
    used: set[str] = set()
    pending = [main]
    while pending:
        path = posixpath.normpath(pending.pop())
        bare_name = posixpath.basename(path)
        names = [bare_name, path] if bare_name in loose else [path]
        name = next((each for each in names if each in texts and each not in used), None)
        if name and path not in chosen and not path.startswith(("/", "../")):
            chosen[path] = texts[name]
            used.add(name)
            pending += reversed(includes_of(texts[name], path))
    return chosen, used


def catalogue_data() -> Json:
    return {
        "examples": [_example(name, path) for name, path in bundled_grammars().items()],
        "strategies": {f"With a {family}": names for family, names in FAMILIES.items()},
    }


def _files_data(texts: Mapping[str, str]) -> list[Json]:
    return [{"name": name, "text": text} for name, text in texts.items()]


def _first_sentence(suite: str) -> str:
    """Return a sentence to begin with: the longest good one near the top of `suite`."""
    cases, _ = suite_cases(suite)
    good = [case.sentence for case in cases if case.readings != 0]
    return max(good[:_FIRST_CASES], key=lambda sentence: len(sentence.split()), default="")


def _example(name: str, path: Path) -> Json:
    texts = {short_name(file): text for file, text in Draft(str(path), {}).texts.items()}
    suite_file = suite_beside(path)
    suite = suite_file.read_text(encoding="utf-8") if suite_file.exists() else ""
    return {
        "name": name,
        "summary": texts[path.name].partition("\n")[0].lstrip("#; "),
        "work": {"files": _files_data(texts), "suite": suite, "sentence": _first_sentence(suite)},
    }
