"""Fuzzes one reader: python scripts/fuzz.py READER [-max_total_time=SECONDS]

Any input must give a result or an `EarleyError`, and what was read must read back from its own
text. libFuzzer saves an input that fails as crash-… in the working folder. It needs atheris.
"""

import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["fstruct", "grammar"]):
    from fstruct import EarleyError, FStruct, Limits
    from grammar import Grammar, read_suite

ROOT = Path(__file__).resolve().parents[1]
LIMITS = Limits(max_expansion=5000, max_reduction_steps=2000)
SIGNS = r"""-> → | [ ] = , ?x ?y @x @m (1) ->(1) ~ / *slash* *type* + - < > \x. <?x(?y)> all
exists & <-> != (/) {/} ( ) { } ' " ‘ ’ ε [0.5] # %start %type %feature %define %paradigm
%end %use %show %lexicon '{s}' True None 0 -1 ² ٣ 2: *""".split()  # noqa: SIM905
SEEDS = {
    "structure": ["[A=(1)[B=x|y, +C], D->(1), E=[a, ?x], F=(?x + b), G={a, 'b'}]/NP", "NP[A=~b]"],
    "term": [r"\x P.all y.(P(x) -> -(?v(y) & @x = y))", r"(\x.x(x))(\y.exists z.f(y,z))"],
    "grammar": [
        *(file.read_text() for file in sorted((ROOT / "tests" / "cases").glob("*cfg"))),
        "%define m = [A=b]\n%paradigm p(s, f)\nV[@m, F=@f] -> '{s}t'\n%end\n%use p('a', [X=1])",
        "S -> A B [0.5]\n  <A F> = <B F>\n  <0 G> = x\nA[S=<\\x.f(x)>]/?g -> 'a' \\\n | ",
    ],
    "suite": ["# note\n2: a b\n*b a\nc"],
}


def fuzz_structure(text):
    structure = FStruct.from_string(text, limits=LIMITS)
    return lambda: FStruct.from_string(str(structure)) == structure


def fuzz_grammar(file):
    grammar = Grammar.load(file, limits=LIMITS)
    return lambda: Grammar.from_string(str(grammar)) == grammar


def fuzz(reader, file, data):
    if b"include" in data:  # which would read any file of this computer
        return
    text, reads_back = data.decode(errors="replace"), None
    file.write_bytes(data)
    try:
        if reader == "grammar":
            reads_back = fuzz_grammar(file)
        elif reader == "suite":
            read_suite(file)
        else:
            reads_back = fuzz_structure(text if reader == "structure" else f"[F=<{text}>]")
    except EarleyError as error:
        str(error).encode()
    assert reads_back is None or reads_back()


def main():
    if len(sys.argv) < 2 or sys.argv[1] not in SEEDS:
        sys.exit(f"{__doc__}\nREADER is one of {', '.join(SEEDS)}.")
    reader = sys.argv.pop(1)
    with tempfile.TemporaryDirectory() as folder, suppress(KeyboardInterrupt):
        (corpus := Path(folder, "corpus")).mkdir()
        for number, seed in enumerate(SEEDS[reader]):
            (corpus / str(number)).write_text(seed, encoding="utf-8")
        spelt = ("".join(f"\\x{byte:02x}" for byte in sign.encode()) for sign in SIGNS)
        (signs := Path(folder, "signs")).write_text("".join(f'"{each}"\n' for each in spelt))
        options = [str(corpus), f"-dict={signs}", "-max_len=400", "-timeout=20"]
        atheris.Setup([*sys.argv, *options], lambda data: fuzz(reader, Path(folder, "input"), data))
        atheris.Fuzz()


if __name__ == "__main__":
    main()
