"""Fuzzes one reader: python scripts/fuzz.py READER [-max_total_time=SECONDS]

Any input must give a result or an `EarleyError`, and what was read must read back from its own
text. libFuzzer saves an input that fails as crash-… in the working folder. It needs atheris.
"""

import sys
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["fstruct", "grammar"]):
    from earley import Parser
    from fstruct import EarleyError, FStruct, Limits
    from grammar import Grammar, check, read_suite
    from grammar.files.text import read_lines
    from grammar.notation.dialects import bnf, weighted  # noqa: F401  (or they would not be instrumented)
    from grammar.tdl import assembly  # noqa: F401

ROOT = Path(__file__).resolve().parents[1]
LIMITS = Limits(max_expansion=5000, max_reduction_steps=2000)
TYPED_LIMITS = Limits(max_chart_size=3000, max_search_steps=3000, max_structure_size=1000)
SIGNS = r"""-> → | [ ] = , ?x ?y @x @m (1) ->(1) ~ / *slash* *type* + - < > \x. <?x(?y)> all
exists & <-> != (/) {/} ( ) { } ' " ‘ ’ ε [0.5] # %start %type %feature %define %paradigm
%end %use %show %lexicon '{s}' True None 0 -1 ² ٣ 2: *
::= <a> ⟨ ⟩ /* */ (* *) // ; .. ? ROOT 0.8 (0.8) 1e9 % productions
:= :+ :begin :end :type :instance :status lex-rule <! !> ... . #1 #| |# *top* %suffix (!v""".split()  # noqa: SIM905
TYPES = """list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ]. a := *top*. b := *top*. c := a & b.
t := *top* & [ STEM list, ARGS list, F *top* ] \"\"\"doc\"\"\". ; note
"""
INSTANCES = """:begin :instance. root := t & [ F a ]. :end :instance.
:begin :instance :status lex-entry. a := t & [ STEM < "a" >, F b ]. :end :instance.
:begin :instance :status lex-rule. %(letter-set (!v ae))
s := %suffix (* s) (!v !v!v) t & [ F <! #1 !>, ARGS < [ F #1 & a ] > ]. :end :instance.
:begin :instance :status rule. r := t & [ F #1, ARGS < [ F #1 ], [ F < b, ... > ] > ].
"""
SEEDS = {
    "structure": ["[A=(1)[B=x|y, +C], D->(1), E=[a, ?x], F=(?x + b), G={a, 'b'}]/NP", "NP[A=~b]"],
    "term": [r"\x P.all y.(P(x) -> -(?v(y) & @x = y))", r"(\x.x(x))(\y.exists z.f(y,z))"],
    "grammar": [
        *(file.read_text() for file in sorted((ROOT / "tests" / "cases").glob("*cfg"))),
        "%define m = [A=b]\n%paradigm p(s, f)\nV[@m, F=@f] -> '{s}t'\n%end\n%use p('a', [X=1])",
        "S -> A B [0.5]\n  <A F> = <B F>\n  <0 G> = x\nA[S=<\\x.f(x)>]/?g -> 'a' \\\n | ",
        "Grammar with 2 productions (start state = S)\n  S -> (A) B* (0.8)\n  S -> 'a' 20%",
    ],
    "bnf": [
        "; note\n<e> ::= <e> + <t t> | ( <e> )\n  | ε\n<t t> ::= x {(* | /) <e>}+ [ a <e> ] # c",
        "%start b\na ::= b+ (',' \"b\" | a)* [0.5] ;\n(* c *)\nb ::= [a] {'\\''} | ;",
    ],
    "weighted": ["1 ROOT S . # note\n0.5\tS a S\n2e1 S\n%start S"],
    "tdl": [
        TYPES + INSTANCES,
        TYPES + "t :+ [ G < a . #1 >, H #1 ]. #| c |# u := t & 'x.\n" + INSTANCES,
    ],
    "configuration": [
        'grammar-top := "top.tdl". ; c\nparsing-roots := root a.\northo-max-rules := 3.\n'
        "irregular-forms := input.tdl. variable-property-mapping := input.tdl."
    ],
    "suite": ["# note\n2: a b\n*b a\nc"],
    "encoding": [
        b"\0" + f"S -> '{word}' # {word}\r\nS -> 'a {word}'".encode(encoding)
        for word, encoding in [
            ("schläft", "cp1252"),
            ("собака", "koi8-r"),
            ("çalışıyor", "cp1254"),
            ("고양이", "cp949"),
            ("ねこが", "shift-jis"),
            ("ねこが", "iso2022-jp"),
            ("Bär", "utf-16"),
        ]
    ],
}
ENCODINGS = [None, None, "utf-8", "ascii", "cp1251", "gbk", "utf-16", "utf-32-be", "iso2022-jp"]
WORDS = ["schläft", "собака", "고양이"]


def fuzz_structure(text):
    structure = FStruct.from_string(text, limits=LIMITS)
    return lambda: FStruct.from_string(str(structure)) == structure


def fuzz_grammar(file):
    grammar = Grammar.load(file, limits=LIMITS)
    if grammar.dialect:
        check(grammar)
    return lambda: Grammar.from_string(str(grammar)) == grammar


def fuzz_typed(file):
    """What loads is also checked, and asked about some sentences."""
    grammar = Grammar.load(file, limits=TYPED_LIMITS)
    check(grammar)
    parser = Parser(grammar, limits=TYPED_LIMITS)
    for sentence in ("a as", "aa a", "b"):
        result = parser.parse(sentence)
        str(result.why() if not result else next(iter(result), ""))


def fuzz_encoding(file, data):
    """The first byte chooses the options. The rest is read as a sentence list and as a suite."""
    choice = data[0] if data else 0
    encoding, words = ENCODINGS[choice % len(ENCODINGS)], WORDS * (choice > 127)
    file.write_bytes(data[1:])
    with suppress(EarleyError), file.open("rb") as stream:
        "".join(read_lines(stream, "list", encoding=encoding, words=words)).encode()
    read_suite(file, encoding=encoding, words=words)


def fuzz(reader, file, data):
    has_path = reader == "configuration" and b"/" in data
    if has_path or b"include" in data:  # which would read any file of this computer
        return
    text, reads_back = data.decode(errors="replace"), None
    file.write_bytes(data)
    try:
        if reader in ("grammar", "bnf", "weighted"):
            reads_back = fuzz_grammar(file)
        elif reader in ("tdl", "configuration"):
            fuzz_typed(file)
        elif reader == "encoding":
            fuzz_encoding(file, data)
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
            (corpus / str(number)).write_bytes(seed if isinstance(seed, bytes) else seed.encode())
        spelt = ("".join(f"\\x{byte:02x}" for byte in sign.encode()) for sign in SIGNS)
        (signs := Path(folder, "signs")).write_text("".join(f'"{each}"\n' for each in spelt))
        options = [
            str(corpus),
            f"-dict={signs}",
            f"-max_len={900 if reader == 'tdl' else 400}",
            "-timeout=20",
        ]
        ending = {"weighted": ".gr", "tdl": ".tdl", "configuration": ".tdl"}.get(reader, "")
        file = Path(folder, f"input{ending}")
        Path(folder, "top.tdl").write_text(TYPES + INSTANCES)
        warnings.simplefilter("ignore", UnicodeWarning)
        atheris.Setup([*sys.argv, *options], lambda data: fuzz(reader, file, data))
        atheris.Fuzz()


if __name__ == "__main__":
    main()
