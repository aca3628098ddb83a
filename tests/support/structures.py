"""Random feature structures, over so few features and atoms that they often meet."""

from hypothesis import strategies as st

from fstruct import FStruct

ATOMS = ["a", "b", "1", "'1'", "True", "a|b", "b|c", "~a", "~(b|c)"]


@st.composite
def structure_texts(draw):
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
        text = draw(st.sampled_from(ATOMS)) if is_atom else structure(depth - 1)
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


structures = structure_texts().map(FStruct.from_string)
