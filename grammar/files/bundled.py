"""The grammars that ship with the package."""

from pathlib import Path

# Found by path, because `import grammars` might find a user's own folder of that name.
FOLDER = Path(__file__).resolve().parents[2] / "grammars"
SUFFIXES = (".fcfg", ".cfg", ".pcfg", ".bnf", ".ebnf", ".gr", ".tdl")


def bundled_grammars() -> dict[str, Path]:
    """Return the file of each bundled grammar, by name."""
    paths = sorted(FOLDER.iterdir(), key=lambda path: path.stem)
    return {path.stem: path for path in paths if path.suffix in SUFFIXES}


def suite_beside(grammar_file: Path | str) -> Path:
    return Path(f"{grammar_file}.suite")


def short_name(file: str) -> str:
    """Return `file` as messages show it: a bundled file without the installation folder."""
    path = Path(file)
    return path.relative_to(FOLDER).as_posix() if path.is_relative_to(FOLDER) else file
