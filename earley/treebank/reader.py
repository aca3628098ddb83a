"""Reads Penn bracket files, without their empty elements and function tags."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from earley.binarization import PRIME
from earley.tree import Tree
from earley.treebank.skeletons import TOP, leaf, phrase
from fstruct import Limits, Problem, ReadError
from fstruct.errors import NotationError
from fstruct.limits import DEFAULT_LIMITS
from fstruct.support.garbage_collection import collector_paused
from grammar.files.text import read_text

_ENDINGS = (".mrg", ".ptb", ".penn", ".tree", ".trees")
_TOKEN = re.compile(r"(?P<comment>^(?:\*x\*|#|%%).*)|[()]|[^\s()]+", re.MULTILINE)
_FUNCTION_TAGS = re.compile(r"(?<=.)[-=|].*")
_EMPTY_ELEMENT = "-NONE-"
_WRAPPERS = ("", "ROOT", "VROOT", TOP)


@dataclass
class _Bracket:
    offset: int
    label: str = ""
    word: str = ""
    children: list[Tree] = field(default_factory=list)
    has_brackets: bool = False


def read_treebank(*paths: str | PathLike[str], limits: Limits = DEFAULT_LIMITS) -> list[Tree]:
    """The trees of these files, and of the bracket files in these folders. Raises `ReadError`."""
    trees: list[Tree] = []
    for file in bracket_files(paths):
        text = read_text(file, limits)
        try:
            with collector_paused():
                trees += _trees(text)
        except NotationError as mistake:
            raise ReadError([mistake.located(text, str(file))]) from None
    if not trees:
        hint = "a tree looks like this: (S (NP (DT the) (NN dog)) (VP (VBZ barks)))"
        raise ReadError([Problem(" ".join(map(str, paths)), 0, 0, "there are no trees", hint)])
    return trees


def bracket_files(paths: Iterable[str | PathLike[str]]) -> list[Path]:
    return [file for path in paths for file in _files(Path(path))]


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    files = sorted(file for file in path.rglob("*") if file.suffix.lower() in _ENDINGS)
    if not files:
        message = f"this folder has no file that ends in {', '.join(_ENDINGS)}"
        raise ReadError([Problem(str(path), 0, 0, message, "name the files themselves")])
    return files


def _trees(text: str) -> Iterator[Tree]:
    stack: list[_Bracket] = []
    position = 0
    for offset, token in _tokens(text, stack):
        if token == "(":
            if stack and stack[-1].word:
                raise _untagged(offset, stack[-1].word)
            if stack and not stack[-1].label and stack[1:]:
                raise (
                    _never_closed(stack[0])
                    if _begins_line(text, stack[-1])
                    else _unlabelled(stack[-1])
                )
            if stack:
                stack[-1].has_brackets = True
            stack.append(_Bracket(offset))
        elif not stack:
            problem = "closes no bracket" if token == ")" else "stands outside any bracket"
            raise NotationError(
                offset, f'"{token}" {problem}', "a tree looks like this: (NP (DT the) (NN dog))"
            )
        elif token != ")":
            _add_text(stack[-1], token, offset)
        else:
            bracket = stack.pop()
            tree = _closed(bracket, position, is_root=not stack)
            position = (tree.span[1] if tree else position) if stack else 0
            if tree and stack:
                stack[-1].children.append(tree)
            elif tree:
                yield tree
    if stack:
        raise _never_closed(stack[0])


def _tokens(text: str, stack: list[_Bracket]) -> Iterator[tuple[int, str]]:
    """Yield each token of `text` with its offset, skipping comment lines between trees.

    `stack` is the caller's list of open brackets. Inside a tree, nothing is a comment.
    """
    offset = 0
    while match := _TOKEN.search(text, offset):
        token = match.group()
        if match["comment"] and stack:
            token = re.split(r"[\s()]", token, maxsplit=1)[0]
        if not match["comment"] or stack:
            yield match.start(), token
        offset = match.start() + len(token)


def _add_text(bracket: _Bracket, text: str, offset: int) -> None:
    if bracket.word or bracket.has_brackets:
        raise _untagged(offset, text)
    if bracket.label:
        bracket.word = text
    elif text.endswith(PRIME):
        raise NotationError(
            offset, f"{PRIME} marks the nodes that binarisation adds", "use ' in labels"
        )
    else:
        bracket.label = text


def _closed(bracket: _Bracket, position: int, is_root: bool) -> Tree | None:
    """Return the tree for a `bracket` that has just been closed, or None if it covers no word."""
    if bracket.word:
        is_empty = bracket.label == _EMPTY_ELEMENT
        return None if is_empty else leaf(bracket.word, bracket.label, position)
    if bracket.label and not bracket.has_brackets:
        raise _untagged(bracket.offset + 1, bracket.label)
    if not bracket.children:
        return None
    if is_root and bracket.label in _WRAPPERS:
        return phrase(TOP, bracket.children) if bracket.children[1:] else bracket.children[0]
    return phrase(_FUNCTION_TAGS.sub("", bracket.label), bracket.children)


def _begins_line(text: str, bracket: _Bracket) -> bool:
    return text[bracket.offset - 1] == "\n"


def _untagged(offset: int, word: str) -> NotationError:
    hint = "each word stands alone in a bracket with its tag: (NN dog)"
    return NotationError(offset, f'the word "{word}" has no tag of its own', hint)


def _unlabelled(bracket: _Bracket) -> NotationError:
    return NotationError(
        bracket.offset, "this bracket has no label", "only the outermost may lack one"
    )


def _never_closed(bracket: _Bracket) -> NotationError:
    return NotationError(bracket.offset, "this tree is never closed", 'a ")" is missing')
