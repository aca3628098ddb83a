"""Parsers that are learnt from a treebank. Only `train` needs scikit-learn.

The `reader` gives trees, and `skeletons` strips them to what a parser has to decide. A `greedy`
parser is one more controller for the transition systems. The baseline is an induced `pcfg`.
`training` makes a `model` of either kind, with a `tagger` for the words that are given no tag, and
`scoring` evaluates it.
"""

from earley.treebank.model import Model
from earley.treebank.pcfg import induce_pcfg
from earley.treebank.reader import read_treebank
from earley.treebank.scoring import Evaluation, ParserScores, Scores, TaggerScores, evaluate
from earley.treebank.training import train

__all__ = [
    "Evaluation",
    "Model",
    "ParserScores",
    "Scores",
    "TaggerScores",
    "evaluate",
    "induce_pcfg",
    "read_treebank",
    "train",
]
