"""Says in one plain sentence why a feature is edited, and gives the same idea as a hint."""

from fstruct.notation.writer import write_value
from fstruct.values.atoms import FALSE, TRUE
from fstruct.values.graph import NAME, SLASH, Graph, Path
from fstruct.values.walks import follow, subgraph
from grammar import Rule
from grammar.analysis.feature_uses import FeaturePlace, category_names, feature_uses
from grammar.notation.editing.feature_edit import FeatureEdit
from grammar.rule import Word


def reason_and_hint(rule: Rule, edit: FeatureEdit) -> tuple[str, str]:
    first = edit.places[0]
    who, feature = _who(rule, *edit.places), _dotted(first.path)
    old = _value_at(rule, first)
    if edit.action == "share":
        return _for_sharing(rule, edit)
    if edit.action == "remove":
        if first.path == (SLASH,):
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
    new = _claim(first.path, edit.value)
    verb = "must have" if first.position else "needs"
    if old:
        return (
            f"{who} {verb} {new}, not {_claim(first.path, old)}.",
            f"Check the {feature} of {who}.",
        )
    if first.path[0] == SLASH:
        return f"{who} {verb} {new}.", "Follow the gap through this rule."
    if any(use.place == first and use.kind == "shared" for use in feature_uses(rule.graph)):
        text = f"{who} {verb} {new} here, in place of the variable."
        return text, f"Should the {feature} of {who} really be shared?"
    if rule.is_entry:
        text = f"{who} needs {new}; without it, the word fits any {feature}."
        return text, f"The entry for {who} says too little."
    if first.position:
        text = f"{who} must have {new} here; now the rule takes any {feature}."
        return text, f"The rule takes any {who}, but not all are right here."
    return f"The rule must say that its {who} has {new}.", f"The rule says too little about {who}."


def _for_sharing(rule: Rule, edit: FeatureEdit) -> tuple[str, str]:
    places = list(edit.places)
    if edit.source:
        shared = follow(rule.graph, rule.graph.roots[edit.source.position], edit.source.path)
        places += [use.place for use in feature_uses(rule.graph) if use.ref == shared]
    feature, mother = _dotted(edit.places[0].path), rule.name
    below = sorted({place for place in places if place.position})
    if edit.places[0].path[0] == SLASH:
        return (
            f"The gap must be passed on between {_who(rule, *sorted(places))}.",
            "Follow the gap through this rule.",
        )
    if not below:
        features = " and ".join(sorted({_dotted(place.path) for place in places}))
        return (
            f"In {mother}, {features} must be one value.",
            f"Two features of {mother} belong together.",
        )
    daughters = _who(rule, *below)
    gains_mother = any(place.position == 0 for place in edit.places)
    if len({place.position for place in below}) > 1 and any(p.position for p in edit.places):
        features = " and ".join(dict.fromkeys(_dotted(place.path) for place in below))
        passing = f", and {mother} must get it from them" * gains_mother
        return (
            f"{daughters} must agree in {features}{passing}.",
            f"Does anything make {daughters} agree?",
        )
    text = f"{feature} stops at {mother}: the rule must pass it up from {daughters}."
    return text, f"What does {mother} learn from {daughters}?"


def _who(rule: Rule, *places: FeaturePlace) -> str:
    """Name the categories at `places`. An entry is named by its word."""
    if rule.is_entry:
        return '"' + " ".join(word.text for word in rule.body if isinstance(word, Word)) + '"'
    names = category_names(rule)
    spelt = []
    for position in dict.fromkeys(place.position for place in places):
        twins = [at for at in range(1, len(names)) if names[at] == names[position]]
        if position and len(twins) > 1:
            ordinal = ("first", "second", "third", "later")[min(twins.index(position), 3)]
            spelt.append(f"the {ordinal} {names[position]}")
        else:
            role = "the daughter " if position else "the mother "
            spelt.append(role * (names.count(names[position]) > 1) + names[position])
    return " and ".join(filter(None, [", ".join(spelt[:-1]), spelt[-1]]))


def _dotted(path: Path) -> str:
    return ".".join("gap" if feature == SLASH else feature for feature in path if feature != NAME)


def _value_at(rule: Rule, place: FeaturePlace) -> Graph | None:
    ref = follow(rule.graph, rule.graph.roots[place.position], place.path)
    is_open = ref is None or (isinstance(ref, int) and rule.graph.nodes[ref][0] is None)
    return None if is_open or ref is None else subgraph(rule.graph, ref)


def _claim(path: Path, value: Graph) -> str:
    if path[0] == SLASH and path[1:] in ((), (NAME,)):
        return f"the gap {write_value(value).removesuffix('[]')}"
    if value.roots[0] in (TRUE, FALSE):
        return ("+" if value.roots[0] == TRUE else "-") + _dotted(path)
    return f"{_dotted(path)}={write_value(value)}"
