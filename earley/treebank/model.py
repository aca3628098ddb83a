"""`Model`: a learnt parser, and the file in which it is kept."""

import json
import re
import unicodedata
import zlib
from collections.abc import Iterable, Mapping
from functools import lru_cache
from os import PathLike
from typing import Any

from earley.sentences.tokens import check_length
from earley.tree import Tree
from earley.treebank.greedy.parser import GreedyParser
from earley.treebank.pcfg import PcfgParser
from fstruct import Limits, Problem, ReadError
from fstruct.errors import NotationError
from fstruct.limits import DEFAULT_LIMITS
from fstruct.support.garbage_collection import collector_paused
from grammar.files.text import read_text, write_text

FORMAT, VERSION = "earley-model", 1
PCFG = "pcfg"


class Model:
    """Parses tagged sentences. `train` makes one, and `Model.load` reads one."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        self._data = data
        self.strategy: str = data["strategy"]
        """The name of a transition system, or "pcfg"."""
        self.tags = frozenset(data["tags"])
        """The tags that the treebank had."""
        self._parser = PcfgParser(data) if self.strategy == PCFG else GreedyParser(data)

    def parse(
        self, sentence: str | Iterable[tuple[str, str]], *, limits: Limits = DEFAULT_LIMITS
    ) -> Tree | None:
        """The best tree, with its probability, for "the/DT dog/NN" or for pairs of word and tag.

        Only a PCFG may find none. Raises `ReadError` for a word without a tag, and `LimitError`.
        """
        tagged = read_tagged(sentence) if isinstance(sentence, str) else list(sentence)
        if any(isinstance(token, str) for token in tagged):
            raise TypeError('a tagged sentence is "the/DT dog/NN", or pairs of word and tag')
        check_length(len(tagged), limits)
        with collector_paused():
            return self._parser.parse(tagged, limits) if tagged else None

    def save(self, path: str | PathLike[str]) -> None:
        """Write the model to `path`. If that fails, an older file there stays as it was."""
        whole = {"format": FORMAT, "version": VERSION, "checksum": _checksum(self._data)}
        write_text(path, _dumps({**whole, "model": self._data}) + "\n")

    @staticmethod
    def load(path: str | PathLike[str], *, limits: Limits = DEFAULT_LIMITS) -> "Model":
        """Read a model from the file `path`. Raises `ReadError`."""

        def refusal(message: str, hint: str) -> ReadError:
            return ReadError([Problem(str(path), 0, 0, message, hint)])

        text = read_text(str(path), limits)
        try:
            with collector_paused():
                whole = json.loads(text)
                if whole["format"] != FORMAT:
                    raise ValueError("it is some other file")
                if whole["version"] > VERSION:
                    message = (
                        f"this model has the newer format version {whole['version']}, not {VERSION}"
                    )
                    raise refusal(message, "install a newer earley, or train the model again")
                if whole["version"] < 1 or whole["checksum"] != _checksum(whole["model"]):
                    raise ValueError("it has been changed")
                return Model(whole["model"])
        except ReadError:
            raise
        except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
            if FORMAT in text[:100] or f'{{"format":"{FORMAT}'.startswith(text):
                raise refusal("this model file is damaged", "train the model again") from None
            if str(path).endswith(".pcfg"):
                hint = (
                    "for a PCFG that can be scored: earley train --strategy pcfg --output X.model"
                )
                raise refusal("this is a grammar, not a model", hint) from None
            raise refusal("this is no model file", "`earley train` makes one") from None

    def __reduce__(self) -> tuple[Any, ...]:
        if "_packed" not in vars(self):
            self._packed = zlib.compress(_dumps(self._data).encode(), 1)
        return _unpack, (self._packed,)

    def __repr__(self) -> str:
        settings = (self._data.get(key) for key in ("strategy", "binarization", "classifier"))
        return f"<Model {' '.join(filter(None, settings))}>"


@lru_cache(maxsize=2)
def _unpack(packed: bytes) -> Model:
    """Rebuild a pickled model. It is cached, so that a worker builds each model only once."""
    return Model(json.loads(zlib.decompress(packed)))


def read_tagged(sentence: str) -> list[tuple[str, str]]:
    """Return the (word, tag) pairs of `sentence`. The tag follows each token's last slash."""
    text = unicodedata.normalize("NFC", sentence)
    tagged = []
    for token in re.finditer(r"\S+", text):
        word, _, tag = token.group().rpartition("/")
        if not (word and tag):
            hint = "a model needs each word with its tag: the/DT dog/NN barks/VBZ ./."
            mistake = NotationError(
                token.start(), f'"{token.group()}" is not of the form word/TAG', hint
            )
            raise ReadError([mistake.located(text, "<sentence>")])
        tagged.append((word, tag))
    return tagged


def _dumps(data: object) -> str:
    return json.dumps(data, separators=(",", ":"))


def _checksum(data: object) -> int:
    return zlib.crc32(_dumps(data).encode())
