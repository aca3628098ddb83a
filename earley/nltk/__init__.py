"""A bridge to NLTK, for the extra `earley[nltk]`."""

from importlib.util import find_spec

if find_spec("nltk") is None:
    raise ImportError("earley.nltk needs NLTK: python -m pip install nltk", name="nltk")

from earley.nltk.conversion import from_nltk, to_nltk
from earley.nltk.parser import NltkParser, load_parser

__all__ = ["NltkParser", "from_nltk", "load_parser", "to_nltk"]
