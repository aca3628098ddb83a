"""Says in one plain sentence why a feature is edited, and gives the same idea as a hint."""

from fstruct.notation.writer import write_value
from fstruct.values.atoms import FALSE, TRUE
from fstruct.values.graph import NAME, SLASH, Graph, Path
from fstruct.values.walks import follow, subgraph
from grammar import Rule
from grammar.analysis.feature_uses import FeaturePlace, category_names, feature_uses
from grammar.notation.editing.feature_edit import GAP, GAP_NAME, FeatureEdit
from grammar.rule import Word


def reason_and_hint(rule: Rule, edit: FeatureEdit) -> tuple[str, str]:
    if edit.action == "share":
        return _for_sharing(rule, edit)
    first = edit.places[0]
    who, feature = _who(rule, *edit.places), _dotted(first.path)
    if edit.action == "remove":
        if first.path == GAP:
            return f"{who} must not have a gap here.", f"Is there really a gap in {who}?"
        return f"{feature} must be left open for {who}.", f"Too much is asked of {who}."
    if edit.action == "move":
        position, target = edit.targets[0]
        if position != first.position:
            text = f"{feature} belongs to {_who(rule, edit.targets[0])} here, not to {who}."
            return text, f"Which daughter must have this {feature}?"
        if len(target) == len(first.path):
            text = f"The feature of {who} is {_dotted(target)}, not {feature}."
            return text, f"Compare the names of the features of {who} with those elsewhere."
        text = f"{who} has {_dotted(target)} elsewhere, so {feature} alone never meets that value."
        if len(target) < len(first.path):
            text = f"{who} has {_dotted(target)} elsewhere, not {feature}."
        return text, f"Compare how the features of {who} are nested here and elsewhere."
    assert edit.value is not None
    return _for_value(rule, first, edit.value, who)


def _for_value(rule: Rule, place: FeaturePlace, value: Graph, who: str) -> tuple[str, str]:
    feature, new = _dotted(place.path), _claim(place.path, value)
    demand = f"{who} must have {new}" if place.position else f"{who} needs {new}"
    if old := _value_at(rule, place):
        return f"{demand}, not {_claim(place.path, old)}.", f"Check the {feature} of {who}."
    if place.path[0] == SLASH:
        return f"{demand}.", "Follow the gap through this rule."
    if any(use.place == place and use.kind == "shared" for use in feature_uses(rule.graph)):
        text = f"{demand} here, in place of the variable."
        return text, f"Should the {feature} of {who} really be shared?"
    if rule.is_entry:
        text = f"{demand}; without it, the word fits any {feature}."
        return text, f"The entry for {who} says too little."
    if place.position:
        text = f"{demand} here; now the rule takes any {feature}."
        return text, f"The rule takes any {who}, but not all are right here."
    text = f"The rule must say that its {who.removeprefix('the ')} has {new}."
    return text, f"The rule says too little about {who}."


def _for_sharing(rule: Rule, edit: FeatureEdit) -> tuple[str, str]:
    places = list(edit.places)
    if edit.source:
        shared = follow(rule.graph, rule.graph.roots[edit.source.position], edit.source.path)
        places += [use.place for use in feature_uses(rule.graph) if use.ref == shared]
    feature, mother = _dotted(edit.places[0].path), rule.name
    below = sorted({place for place in places if place.position})
    if edit.places[0].path[0] == SLASH:
        text = f"The gap must be passed on between {_who(rule, *sorted(places))}."
        return text, "Follow the gap through this rule."
    if not below:
        features = " and ".join(sorted({_dotted(place.path) for place in places}))
        text = f"In {mother}, {features} must be one value."
        return text, f"Two features of {mother} belong together."
    daughters = _who(rule, *below)
    if len({place.position for place in below}) > 1 and any(p.position for p in edit.places):
        features = " and ".join(dict.fromkeys(_dotted(place.path) for place in below))
        text = f"{daughters} must agree in {features}"
        if any(place.position == 0 for place in edit.places):
            text += f", and {mother} must get it from them"
        return f"{text}.", f"Does anything make {daughters} agree?"
    text = f"{feature} stops at {mother}: the rule must pass it up from {daughters}."
    return text, f"What does {mother} learn from {daughters}?"


def _who(rule: Rule, *places: FeaturePlace) -> str:
    """Name the categories at `places`. An entry is named by its word."""
    if rule.is_entry:
        return '"' + " ".join(word.text for word in rule.body if isinstance(word, Word)) + '"'
    positions = dict.fromkeys(place.position for place in places)
    *others, last = (_category_at(category_names(rule), position) for position in positions)
    return f"{', '.join(others)} and {last}" if others else last


def _category_at(names: list[str], position: int) -> str:
    name = names[position]
    if names.count(name) == 1:
        return name
    if position == 0:
        return f"the mother {name}"
    if names[1:].count(name) == 1:
        return f"the daughter {name}"
    earlier = names[1:position].count(name)
    ordinal = {0: "first", 1: "second", 2: "third"}.get(earlier, "later")
    return f"the {ordinal} {name}"


def _dotted(path: Path) -> str:
    return ".".join("gap" if feature == SLASH else feature for feature in path if feature != NAME)


def _value_at(rule: Rule, place: FeaturePlace) -> Graph | None:
    ref = follow(rule.graph, rule.graph.roots[place.position], place.path)
    if ref is None or (isinstance(ref, int) and rule.graph.nodes[ref][0] is None):
        return None
    return subgraph(rule.graph, ref)


def _claim(path: Path, value: Graph) -> str:
    if path in (GAP, GAP_NAME):
        return f"the gap {write_value(value).removesuffix('[]')}"
    if value.roots[0] in (TRUE, FALSE):
        return ("+" if value.roots[0] == TRUE else "-") + _dotted(path)
    return f"{_dotted(path)}={write_value(value)}"
