"""The bundled grammars and the strategies, as the build writes them for the page."""

from collections.abc import Mapping
from pathlib import Path

from earley.apps.editor import Draft
from earley.apps.editor.suites import suite_cases
from earley.apps.playground.editing import Json
from earley.strategies.registry import FAMILIES
from grammar.files.bundled import bundled_grammars, short_name, suite_beside

_FIRST_CASES = 8
"""The first sentence that the page shows is one of so many."""


def catalogue_data() -> Json:
    return {
        "examples": [_example(name, path) for name, path in bundled_grammars().items()],
        "strategies": {f"With a {family}": names for family, names in FAMILIES.items()},
    }


def files_data(texts: Mapping[str, str]) -> list[Json]:
    return [{"name": name, "text": text} for name, text in texts.items()]


def first_sentence(suite: str) -> str:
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
        "work": {"files": files_data(texts), "suite": suite, "sentence": first_sentence(suite)},
    }
