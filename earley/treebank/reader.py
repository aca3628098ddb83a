"""Reads Penn bracket files, without their empty elements and function tags."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from re import Pattern

from earley.parsing.trees import Tree
from earley.parsing.trees.binarization import PRIME
from earley.treebank.skeletons import TOP, leaf, phrase
from fstruct import Limits, ReadError
from fstruct.errors import NotationError
from fstruct.limits import DEFAULT_LIMITS
from fstruct.support.garbage_collection import collector_paused
from grammar.files.decoding import refusal
from grammar.files.text import read_text

_ENDINGS = (".mrg", ".psd", ".ptb", ".penn", ".tree", ".trees")
_BETWEEN_TREES = r"(?P<comment>^(?:\*x\*|#|%%|<(?=.*>\s*$)).*)"
_COMMENT_OR_BRACKET = rf"{_BETWEEN_TREES}|(?<=\()\$\((?=\s)|[()]"  # "$(" is a German tag
_TOKEN = re.compile(rf"{_COMMENT_OR_BRACKET}|[^\s()]+", re.MULTILINE)
_TOKEN_WITH_ESCAPES = re.compile(rf"{_COMMENT_OR_BRACKET}|(?:\\[()]|[^\s()])+", re.MULTILINE)
_TRACE = re.compile(r"\*(?![LR][RSC]B)(?:[A-Z?]+|pro|con|exp|arb|op|nc)\*(?:-\d+)?|\*-\d+")
_EMPTY_AS_ZERO = re.compile(r"(?:C|COMP|W[A-Z]*P)(?:[-=].*)?")
_EMPTY_AS_STAR = re.compile(r"[A-Z]*P[-=].*|NP|VB[A-Z]*")
_EMPTY_ELEMENT = "-NONE-"
_METADATA = ("ID", "CODE", "COMMENT", "METADATA")
_WRAPPERS = ("", "ROOT", "VROOT", TOP)


@dataclass
class _Bracket:
    offset: int
    position: int  # the number of words before it in its tree
    label: str = ""
    words: list[str] = field(default_factory=list)
    children: list[Tree] = field(default_factory=list)
    has_brackets: bool = False


def read_treebank(
    *paths: str | PathLike[str],
    limits: Limits = DEFAULT_LIMITS,
    function_mark: str = "-",
    encoding: str | None = None,
) -> list[Tree]:
    """The trees of these files, and of the bracket files in these folders. Raises `ReadError`.

    A phrase's label is cut where its function begins: at `function_mark`, `=` or `|`.
    `encoding` is that of the files that are not UTF-8. Without it, their encoding is guessed.
    """
    if not function_mark:
        raise ValueError("function_mark must not be empty")
    function = re.compile(rf"(?<=.)(?:{re.escape(function_mark)}|[=|]).*")
    trees: list[Tree] = []
    for file in bracket_files(paths):
        text = read_text(file, limits, encoding)
        try:
            with collector_paused():
                trees += _in_either_dialect(text, function)
        except NotationError as mistake:
            raise ReadError([mistake.located(text, str(file))]) from None
    if not trees:
        hint = "a tree looks like this: (S (NP (DT the) (NN dog)) (VP (VBZ barks)))"
        raise refusal(" ".join(map(str, paths)), 0, "there are no trees", hint)
    return trees


def bracket_files(paths: Iterable[str | PathLike[str]]) -> Iterator[Path]:
    """Yield `paths`, with the bracket files of a folder in the place of that folder."""
    for path in map(Path, paths):
        if not path.is_dir():
            yield path
            continue
        files = sorted(file for file in path.rglob("*") if file.suffix.lower() in _ENDINGS)
        if not files:
            message = f"this folder has no file that ends in {', '.join(_ENDINGS)}"
            raise refusal(str(path), 0, message, "name the files themselves")
        yield from files


def _in_either_dialect(text: str, function: Pattern[str]) -> list[Tree]:
    """A backslash may be a word, or it may make the next bracket part of a word."""
    try:
        return list(_trees(text, _TOKEN, function))
    except NotationError:
        with suppress(NotationError):
            return list(_trees(text, _TOKEN_WITH_ESCAPES, function))
        raise


def _trees(text: str, token_pattern: Pattern[str], function: Pattern[str]) -> Iterator[Tree]:
    stack: list[_Bracket] = []
    position = 0
    for offset, token in _tokens(text, token_pattern, stack):
        if token == "(":
            if stack:
                _check_may_open(stack, text, offset)
                stack[-1].has_brackets = True
            stack.append(_Bracket(offset, position))
        elif not stack:
            problem = "closes no bracket" if token == ")" else "stands outside any bracket"
            hint = "a tree looks like this: (NP (DT the) (NN dog))"
            raise NotationError(offset, f'"{token}" {problem}', hint)
        elif token != ")":
            _add_text(stack[-1], token, offset)
        else:
            bracket = stack.pop()
            if stack and _is_word_in_brackets(bracket, stack[-1]):
                stack[-1].words.append(bracket.label)
                continue
            tree = _closed(bracket, position, function, is_root=not stack)
            if not stack:
                position = 0
                if tree:
                    yield tree
            elif tree:
                position = tree.span[1]
                stack[-1].children.append(tree)
            else:
                position = bracket.position
    if stack:
        raise _never_closed(stack[0])


def _tokens(text: str, pattern: Pattern[str], stack: list[_Bracket]) -> Iterator[tuple[int, str]]:
    """Yield each token of `text` with its offset, skipping comment lines between trees.

    `stack` is the caller's list of open brackets. Inside a tree, nothing is a comment.
    """
    offset = 0
    while match := pattern.search(text, offset):
        token = match.group()
        if match["comment"] and stack:
            token = re.split(r"[\s()]", token, maxsplit=1)[0]
        if not match["comment"] or stack:
            yield match.start(), token
        offset = match.start() + len(token)


def _check_may_open(stack: list[_Bracket], text: str, offset: int) -> None:
    """Raise `NotationError` if no bracket may open at `offset`, inside those of `stack`."""
    outer = stack[-1]
    if outer.words:
        raise _untagged(offset, outer.words[0])
    if outer.label or len(stack) == 1:
        return
    if text[outer.offset - 1] == "\n":  # it begins the next tree
        raise _never_closed(stack[0])
    hint = "only the outermost may lack one"
    raise NotationError(outer.offset, "this bracket has no label", hint)


def _add_text(bracket: _Bracket, text: str, offset: int) -> None:
    if bracket.has_brackets:
        raise _untagged(offset, text)
    if bracket.label:
        bracket.words.append(re.sub(r"\\(?=[()])", "", text))
    elif text.endswith(PRIME):
        message = f"{PRIME} marks the nodes that binarisation adds"
        raise NotationError(offset, message, "use ' in labels")
    else:
        bracket.label = text


def _is_word_in_brackets(bracket: _Bracket, outer: _Bracket) -> bool:
    """Some treebanks write (NN (dog))."""
    is_bare = bracket.label and not (bracket.words or bracket.has_brackets)
    return bool(is_bare and outer.label and not outer.children and bracket.label not in _METADATA)


def _is_empty_element(label: str, word: str) -> bool:
    if word in ("0", "*"):
        pattern = _EMPTY_AS_ZERO if word == "0" else _EMPTY_AS_STAR
        return label == _EMPTY_ELEMENT or bool(pattern.fullmatch(label))
    return label == _EMPTY_ELEMENT or bool(_TRACE.fullmatch(word))


def _closed(bracket: _Bracket, start: int, function: Pattern[str], is_root: bool) -> Tree | None:
    """Return the tree for a `bracket` that has just been closed, or None if it covers no word."""
    if bracket.label in _METADATA:
        return None
    if bracket.words:  # in (NP Ada Byron), each word gets the label as its tag
        words = [word for word in bracket.words if not _is_empty_element(bracket.label, word)]
        leaves = [leaf(word, bracket.label, at) for at, word in enumerate(words, start)]
        if len(leaves) < 2:
            return leaves[0] if leaves else None
        bracket.children = leaves
    elif bracket.label and not bracket.has_brackets:
        raise _untagged(bracket.offset + 1, bracket.label)
    if not bracket.children:
        return None
    if is_root and bracket.label in _WRAPPERS:
        return phrase(TOP, bracket.children) if len(bracket.children) > 1 else bracket.children[0]
    return phrase(function.sub("", bracket.label), bracket.children)


def _untagged(offset: int, word: str) -> NotationError:
    hint = "each word stands alone in a bracket with its tag: (NN dog)"
    return NotationError(offset, f'the word "{word}" has no tag of its own', hint)


def _never_closed(bracket: _Bracket) -> NotationError:
    return NotationError(bracket.offset, "this tree is never closed", 'a ")" is missing')
