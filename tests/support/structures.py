"""Random feature structures, over so few features and atoms that they often meet."""

from hypothesis import strategies as st

from fstruct import FStruct

ATOMS = ["a", "b", "1", "'1'", "True", "a|b", "b|c", "~a", "~(b|c)"]
CLOSED_FORMULAS = ["<f(a)>", "<a>", "(a, b)", "(/)", "{a, b}", "{b, a}", "{a, <a>}", "{<a>, a}"]
OPEN_FORMULAS = [
    *["<f(?x)>", "<f(?y)>", "<?x(?y)>", "<g(?x, ?y)>", "(?x, ?y)", "(?y, b)", "(?x + ?y)"],
    *["{?x, ?y}", "{?y, ?x}", "{?x + ?y}", "{?y + ?x}", "{<f(?x)>, <f(?y)>}", "{<f(?y)>, <f(?x)>}"],
]
SPELLINGS = [
    ["{?x, ?y}", "{?y, ?x}"],
    ["{?x, ?y, ?z}", "{?z, ?x, ?y}", "{?y, ?x, ?z}"],
    ["{?x + ?y}", "{?y + ?x}"],
    ["{<f(?x)>, <f(?y)>}", "{<f(?y)>, <f(?x)>}"],
    ["({?x, ?y}, ?z)", "({?y, ?x}, ?z)"],
    ["{{?x, ?y}, {?z, ?y}}", "{{?y, ?z}, {?y, ?x}}"],
    ["{(?x, ?y), (?y, ?x)}", "{(?y, ?x), (?x, ?y)}"],
    ["<g(?x, ?y)>", r"<(\v.g(v, ?y))(?x)>"],
]
"""Each list has several ways to write one formula."""


@st.composite
def structure_texts(draw, atoms=ATOMS):
    finished_tags = []
    tags = iter(range(1, 1000))

    def value(depth):
        kind = draw(st.sampled_from(["atom", "variable", "variable", "tag", "nested", "nested"]))
        if kind == "tag" and finished_tags:
            return f"->({draw(st.sampled_from(finished_tags))})"
        if kind == "variable":
            return "=" + draw(st.sampled_from(["?x", "?y", "[]"]))
        tag = next(tags)
        is_atom = kind == "atom" or not depth
        text = draw(st.sampled_from(atoms)) if is_atom else structure(depth - 1)
        finished_tags.append(tag)
        return f"=({tag}){text}"

    def structure(depth):
        shape = draw(st.sampled_from(["plain"] * 12 + ["list", "named", "gapped"]))
        if shape == "list" and depth < 2:
            return f"[{value(depth).removeprefix('=')}, {value(depth).removeprefix('=')}]"
        features = draw(st.lists(st.sampled_from("FGH"), unique=True))
        text = f"[{', '.join(feature + value(depth) for feature in features)}]"
        return {"named": f"N{text}", "gapped": f"N{text}/NP"}.get(shape, text)

    return structure(2)


@st.composite
def formula_texts(draw):
    """X and Y hold the variables of the formulas, or give them values."""
    features = draw(st.lists(st.sampled_from("STXY"), unique=True, min_size=1))
    formulas = st.sampled_from(OPEN_FORMULAS + CLOSED_FORMULAS)
    values = st.sampled_from(["?x", "?y", "a", "b", "<a>", "(a, b)", "{a, b}"])
    pairs = [f"{name}={draw(formulas if name in 'ST' else values)}" for name in features]
    return f"[{', '.join(pairs)}]"


@st.composite
def related_structures(draw):
    """Three structures whose formulas become equal as soon as X and Y are unified."""
    spellings = draw(st.sampled_from(SPELLINGS))
    texts = [f"[X=?x, Y=?y, Z=?z, S={draw(st.sampled_from(spellings))}]" for _ in range(2)]
    values = st.sampled_from(["a", "b", "?u", "?v", "<c>", "{a, b}", "(a, b)"])
    texts.append(f"[X={draw(values)}, Y={draw(values)}, Z={draw(values)}]")
    return [FStruct.from_string(text) for text in texts]


closed_structures = structure_texts(ATOMS + CLOSED_FORMULAS).map(FStruct.from_string)
"""No term, sequence or set has a variable in it."""
structures = closed_structures | formula_texts().map(FStruct.from_string)
