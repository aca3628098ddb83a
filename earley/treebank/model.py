"""`Model`: a learnt parser, and the file in which it is kept."""

import json
import os
import re
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from earley.parsing.trees import Tree
from earley.parsing.words.tokens import check_length
from earley.treebank.greedy.parser import GreedyParser
from earley.treebank.pcfg import PcfgParser
from earley.treebank.tagger import NO_TAGGER, PartlyTagged, Tagger, read_mixed, read_tagged
from fstruct import Limits, ReadError
from fstruct.limits import DEFAULT_LIMITS
from fstruct.support.garbage_collection import collector_paused
from grammar.files.decoding import refusal
from grammar.files.text import read_text, write_text

_Sentence: TypeAlias = str | Iterable[tuple[str, str | None]]

FORMAT = "earley-model"
VERSION = 2  # adds the tagger to version 1
PCFG = "pcfg"
_MALFORMED = (ValueError, TypeError, LookupError, AttributeError, RecursionError)
_TREE_OR_RULE = re.compile(rb"(?m)^[ \t]*\(|->|::=")


class Model:
    """Tags and parses sentences. `train` makes one, and `Model.load` reads one."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        self._data = data
        self.strategy: str = data["strategy"]
        """The name of a transition system, or "pcfg"."""
        self.tags = frozenset(data["tags"])
        """The tags that the treebank had."""
        self._tagger = Tagger(data["tagger"], self.tags) if "tagger" in data else None
        self.words = frozenset(self._tagger.words if self._tagger else ())
        """The words that the treebank had. A model of format version 1 does not know them."""
        self.has_tagger: bool = self._tagger is not None
        """Whether it can guess tags. A model of format version 1 cannot."""
        self._parser = PcfgParser(data) if self.strategy == PCFG else GreedyParser(data)

    def parse(self, sentence: _Sentence, *, limits: Limits = DEFAULT_LIMITS) -> Tree | None:
        """The best tree, with its probability given the tags. `sentence` is as for `tag`.

        Only a PCFG may find none. Raises what `tag` raises.
        """
        tagged = self.tag(sentence, limits=limits)
        with collector_paused():
            return self._parser.parse(tagged, limits) if tagged else None

    def tag(self, sentence: _Sentence, *, limits: Limits = DEFAULT_LIMITS) -> list[tuple[str, str]]:
        """Return each word of `sentence` with its tag, which is guessed unless it is given.

        `sentence` is "The dog barks.", "The/DT dog/NN" or a mix of both; or pairs of a word and a
        tag or None. Raises `LimitError`; and `ReadError` if a tag is missing and there is no
        tagger.
        """
        given = self.read(sentence) if isinstance(sentence, str) else list(sentence)
        if any(isinstance(token, str) for token in given):
            raise TypeError("a sentence is a string, or pairs of word and tag; a tag may be None")
        check_length(len(given), limits)
        tagged = [(word, tag) for word, tag in given if tag is not None]
        if len(tagged) == len(given):
            return tagged
        if self._tagger is None:
            raise refusal("<sentence>", 0, "a word has no tag", NO_TAGGER)
        return self._tagger.tag(given)

    def read(self, sentence: str, *, exact: bool = False) -> PartlyTagged:
        """Cut `sentence` into words, each with the tag that is typed there, or with None.

        With `exact`, it is cut only at white space. Raises `ReadError` if a tag is missing and
        there is no tagger.
        """
        if self._tagger is None:
            return list(read_tagged(sentence))
        return read_mixed(sentence, self._tagger.words, self.tags, exact)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the model to `path`. If that fails, an older file there stays as it was.

        Raises `FileExistsError` if that file is a treebank or a grammar.
        """
        old = Path(path).read_bytes() if os.path.isfile(path) else b""
        if not old.startswith(b"{") and _TREE_OR_RULE.search(old):
            raise FileExistsError(f"{path} has trees or rules, which a model does not replace")
        version = VERSION if self.has_tagger else 1
        whole = {"format": FORMAT, "version": version, "checksum": _checksum(self._data)}
        write_text(path, _dumps({**whole, "model": self._data}) + "\n")

    @staticmethod
    def load(path: str | PathLike[str], *, limits: Limits = DEFAULT_LIMITS) -> "Model":
        """Read a model from the file `path`. Raises `ReadError`."""
        file = str(path)
        try:
            text = read_text(file, limits, "utf-8")
        except ReadError as error:
            if not (os.path.isfile(file) and os.access(file, os.R_OK)):
                raise
            (problem,) = error.problems
            cause = "it is not plain text" if problem.line else problem.message
            message = f"this is no model file, or a damaged one: {cause}"
            hint = "unpack it if it is compressed, or train it again"
            raise refusal(file, 0, message, hint) from None
        with collector_paused(), suppress(*_MALFORMED):
            whole = json.loads(text)
            version = whole["version"] if whole["format"] == FORMAT else 0
            if 1 <= version <= VERSION and whole["checksum"] == _checksum(whole["model"]):
                return Model(whole["model"])
        raise refusal(file, 0, *_why_no_model(file, text))

    def __reduce__(self) -> tuple[Any, ...]:
        if "_packed" not in vars(self):
            self._packed = zlib.compress(_dumps(self._data).encode(), 1)
        return _unpack, (self._packed,)

    def __repr__(self) -> str:
        settings = (self._data.get(key) for key in ("strategy", "binarization", "classifier"))
        return f"<Model {' '.join(filter(None, settings))}>"


def _why_no_model(file: str, text: str) -> tuple[str, str]:
    """Return the message and the hint for a `text` that did not give a model."""
    with suppress(*_MALFORMED):
        whole = json.loads(text)
        if whole["format"] == FORMAT and whole["version"] > VERSION:
            message = f"this model has the newer format version {whole['version']}, not {VERSION}"
            return message, "install a newer earley, or train the model again"
    if FORMAT in text[:100] or f'{{"format":"{FORMAT}'.startswith(text):
        return "this model file is damaged", "train the model again"
    if file.endswith(".pcfg"):
        hint = "for a PCFG that can be scored: earley train --strategy pcfg --output X.model"
        return "this is a grammar, not a model", hint
    return "this is no model file", "`earley train` makes one"


@lru_cache(maxsize=2)
def _unpack(packed: bytes) -> Model:
    """Rebuild a pickled model. It is cached, so that a worker builds each model only once."""
    return Model(json.loads(zlib.decompress(packed)))


def _dumps(data: object) -> str:
    return json.dumps(data, separators=(",", ":"))


def _checksum(data: object) -> int:
    return zlib.crc32(_dumps(data).encode())
