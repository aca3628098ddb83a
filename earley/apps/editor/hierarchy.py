"""What the text of a typed grammar says about its hierarchy, also if it does not load."""

from earley.apps.editor.draft import Draft
from earley.apps.editor.mentions import Occurrence


def supertypes(draft: Draft) -> dict[str, list[str]]:
    """Return the types that are written directly above each type."""
    above: dict[str, list[str]] = {}
    for passage, mention in draft.occurrences("type"):
        if len(mention.path) == 1 and passage.mentions[0].kind == "type":
            above.setdefault(mention.path[0], []).append(mention.name)
    return above


def introductions(draft: Draft, uses: list[Occurrence]) -> list[Occurrence]:
    """Return those `uses` of a feature that are in the most general types that have it."""
    outermost = [
        each
        for each in uses
        if len(each.mention.path) == 1 and each.passage.mentions[0].kind == "type"
    ]
    above, having = supertypes(draft), {each.mention.path[0] for each in outermost}

    def inherits(name: str) -> bool:
        ancestors = set(above.get(name, ()))
        while more := {parent for each in ancestors for parent in above.get(each, ())} - ancestors:
            ancestors |= more
        return not ancestors.isdisjoint(having)

    return [each for each in outermost if not inherits(each.mention.path[0])]
