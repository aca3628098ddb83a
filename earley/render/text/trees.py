"""Trees, drawn with one node a line."""

from collections.abc import Iterator, Mapping

from rich.text import Text

from earley.render.text.lines import BAD, FAINT, WORD, category, hanging, line
from earley.tree import Tree

_DEEPEST_INDENT = 60


def tree_lines(
    tree: Tree, width: int | None, marks: Mapping[int, str] | None = None
) -> Iterator[Text]:
    """One node a line, with its features, and with its words if it has nothing else below it.

    `marks` has a remark for some nodes, by their index in preorder.
    """
    labels = enumerate(tree.labels())
    guides: list[str] = []
    stack: list[tuple[Tree | str, int, bool]] = [(tree, 0, True)]
    while stack:
        part, depth, is_last = stack.pop()
        del guides[max(0, depth - 1) :]
        indent = "".join(guides) if depth <= _DEEPEST_INDENT else f"({depth} levels deep) "
        first = indent + ("" if not depth else "└─ " if is_last else "├─ ")
        guides += ["   " if is_last else "│  "] if depth else []
        if isinstance(part, str):
            yield line((first, FAINT), (part, WORD))
            continue
        index, spelling = next(labels)
        label = category(spelling)
        branches = any(isinstance(child, Tree) for child in part.children)
        if branches:
            children = reversed(list(enumerate(part.children, 1)))
            stack += [(child, depth + 1, at == len(part.children)) for at, child in children]
        else:
            label += line("  ", (" ".join(part.leaves), WORD) if part.children else ("ε", FAINT))
        if marks and index in marks:
            label += line("  ", (marks[index], BAD))
        rest = indent + (guides[-1] if depth else "") + ("│   " if branches else "    ")
        yield from hanging(label, first, rest, width)
