"""`earley grammars`."""

from pathlib import Path

import click

from earley.apps.cli.output import show, usage_error, width
from earley.render.formats.terminal.text import hanging, line
from fstruct.notation.hints import did_you_mean
from grammar import Grammar
from grammar.files.locating import FOLDER, bundled_grammars, suite_beside
from grammar.files.text import write_files


@click.command()
@click.option("--copy", metavar="NAME", help="Copy this grammar and its suite, to edit them.")
@click.option("--to", "folder", metavar="FOLDER", help="Where to copy them. Default: here.")
def command(copy: str | None, folder: str | None) -> None:
    """List the bundled grammars, or copy one out for editing."""
    bundled = bundled_grammars()
    if copy is None and folder is not None:
        raise click.UsageError("--to goes with --copy NAME")
    if copy is None:
        column = max(map(len, bundled)) + 2
        for title, path in bundled.items():
            summary = path.read_text(encoding="utf-8").partition("\n")[0].lstrip("#; ")
            entry = line((title.ljust(column), "code"), summary)
            show(hanging(entry, "", " " * column, width()))
        show(["", "To edit one: earley grammars --copy NAME"])
    elif copy in bundled:
        _copy(bundled[copy], Path(folder or "."))
    else:
        hint = did_you_mean(copy, bundled) or f"choose from {', '.join(bundled)}"
        raise click.UsageError(f"there is no bundled grammar {copy}; {hint}")


def _copy(grammar_file: Path, folder: Path) -> None:
    files = [*map(Path, Grammar.load(grammar_file).files), suite_beside(grammar_file)]
    targets = {file: folder / file.relative_to(FOLDER) for file in files}
    for target in targets.values():
        if target.exists() or target.is_symlink():
            raise usage_error(f"{target} exists already, so nothing was copied", "use --to FOLDER")
    for target in targets.values():
        target.parent.mkdir(parents=True, exist_ok=True)
    write_files({str(target): file.read_bytes() for file, target in targets.items()})
    show(line(f"wrote {target}") for target in targets.values())
    show([line(f"Now try: earley test {targets[grammar_file]}")])
