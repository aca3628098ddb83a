"""Typed grammars in an editor."""

import pytest

from earley.apps.editor.completion import completions
from earley.apps.editor.draft import Draft, main_file_of
from earley.apps.editor.findings import findings_in
from earley.apps.editor.navigation import definitions, description, highlights
from tests.earley.apps.editor.drafts import cursor_in, suite_lines, text_at

TYPES = """\
list := *top*. ; lists
cons := list & [ FIRST *top*, REST list ].
null := list.
string := *top*.
case := *top*.
nom := case.
noun := sign & [ CASE nom ].
sign := *top* & [ STEM list, CASE case ].
"""
FILES = {
    "ace/config.tdl": 'grammar-top := "../top.tdl".\n',
    "top.tdl": ':begin :type.\n:include "types".\n:end :type.\n'
    ':begin :instance :status lex-entry.\n:include "lexicon".\n:end :instance.\n'
    ":begin :instance.\nroot := sign.\n:end :instance.\n",
    "types.tdl": TYPES,
    "lexicon.tdl": 'er := Noun & [ STEM < "er" > ].\n',
}


@pytest.fixture
def edited(write, tmp_path):
    """Returns the draft in which the lexicon has another text, and the path of the lexicon."""
    for name, text in FILES.items():
        write(name, text)
    lexicon = str(tmp_path / "lexicon.tdl")

    def draft_with(text=FILES["lexicon.tdl"]):
        texts = {lexicon: text.replace("‸", "")}
        return Draft(main_file_of(lexicon, texts), texts), lexicon

    return draft_with


def test_a_suite_follows_the_unsaved_lexicon_of_a_configuration(edited):
    draft, _ = edited('es := noun & [ STEM < "es" > ].')
    assert draft.main.endswith("config.tdl")
    assert [line.passed for line in suite_lines(draft, "er\nes")] == [False, True]


def test_a_misspelt_type_is_found_and_fixed(edited):
    draft, lexicon = edited(FILES["lexicon.tdl"] + 'es := nuon & [ STEM < "es" > ].')
    (finding,) = (each for each in findings_in(draft) if each.severity == "error")
    assert finding.fixes[0].changes == ((lexicon, (2, 7, 2, 11), "noun"),)


def test_each_piece_gets_its_kind(edited):
    text = 'a := b & [ C.D #t, E < f, "g" . h > ]. ; i'
    found = highlights(*edited(text))
    assert " ".join(f"{it.kind}:{text[it.column - 1 : it.end_column - 1]}" for it in found) == (
        "category:a operator::= type:b operator:& feature:C feature:D tag:#t feature:E type:f"
        ' word:"g" type:h comment:; i'
    )


@pytest.mark.parametrize(("text", "line"), [("a := No‸un.", 7), ("a := noun & [ ca‸se nom ].", 8)])
def test_a_type_leads_to_its_definition_and_a_feature_to_its_introduction(edited, text, line):
    draft, lexicon = edited(text)
    name = draft.occurrence_at(lexicon, *cursor_in(text))
    (place,) = definitions(draft, name)
    assert (place.span.line, text_at(draft, *place)) == (line, name.mention.name)
    assert description(draft, name).lines == (TYPES.split("\n")[line - 1],)


@pytest.mark.parametrize(
    ("text", "offered"),
    [
        ("a := noun & [ CASE n‸", "nom noun null"),
        ("a := [ S‸", "STEM"),
        ("a := [ A #x, B #‸", "#x"),
    ],
)
def test_completion_offers_types_features_and_tags(edited, text, offered):
    found = completions(*edited(text), *cursor_in(text))
    assert [each.text for each in found] == offered.split()
