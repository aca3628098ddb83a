"""Parsing as deduction (Shieber, Schabes and Pereira 1995).

A `Schema` declares items, axioms, inference rules and a goal, and a `Deduction` runs it. The
classroom's schemata are in `schemata`. This module has all that is needed to write another.

The schemata are written to read like the lecture, and not for speed. They move through a rule only
by `DottedRule.advance`, which unifies, so none needs a second version for features. The local trees
are read off the proofs, and go to the same packed forest as those of the tuned parser.
"""

from earley.deduction.items import Derived, Item, Remark, Token
from earley.deduction.schema import Schema, inference
from earley.parsing.forest.building import Phrase
from grammar.dotted import Category, DottedRule
from grammar.rule import Word

__all__ = [
    "Category",
    "Derived",
    "DottedRule",
    "Item",
    "Phrase",
    "Remark",
    "Schema",
    "Token",
    "Word",
    "inference",
]
