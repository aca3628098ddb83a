"""Spells a new value or variable as the author of the grammar spells it elsewhere."""

import re
from collections import Counter

from fstruct.notation.writer import write_value
from fstruct.values.graph import Graph, Path
from grammar.notation.editing.grammar_text import GrammarText

VARIABLE = re.compile(r"\?\w+")


def value_text(text: GrammarText, value: Graph) -> str:
    """Return `value` in the notation. Atoms are quoted if the author always quotes them."""

    def as_elsewhere(atom: re.Match[str]) -> str:
        found = re.findall(rf"""=\s*(['"]?){re.escape(atom.group())}\1(?![\w-])""", text.whole)
        quote = found[0] if found and all(found) and not atom.group().isdigit() else ""
        return f"{quote}{atom.group()}{quote}"

    spelling = write_value(value)
    if "'" in spelling or '"' in spelling:
        return spelling
    return re.sub(r"(?<![^=])[\w-]+(?=$|[,\]])", as_elsewhere, spelling)


def feature_text(text: GrammarText, path: Path, value: str) -> str:
    """Return `AGR=[NUM=sg]` for the path AGR NUM and the value `sg`."""
    for feature in reversed(path):
        if value in ("True", "False") and f"{feature}={value}" not in text.whole:
            value = ("+" if value == "True" else "-") + feature
        else:
            value = feature + ("" if value.startswith("->") else "=") + value
        value = f"[{value}]"
    return value[1:-1]


def new_variable(text: GrammarText, feature: str, statement: str) -> str:
    """Return a variable for `feature` that `statement` does not have yet."""
    usual = Counter(re.findall(rf"\b{re.escape(feature)}\s*=\s*\?(\w+)", text.whole))
    letters = re.sub(r"\W", "", feature).lower() or "x"
    names: list[str] = [name for name, _ in usual.most_common(1)] + [letters[0], letters]
    taken = set(re.findall(r"\?(\w+)", statement))
    names += [f"{names[0]}{number}" for number in range(2, len(taken) + 3)]
    return "?" + next(name for name in names if name not in taken)
