"""Parsing as deduction (Shieber, Schabes and Pereira 1995).

A `Schema` declares items, axioms, inference rules and a goal, and the `engine` runs it. The
classroom's schemata are in `schemata`. This module has all that is needed to write another.
"""

from earley.deduction.conclusions import Derived, Remark
from earley.deduction.items import Item, Token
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
