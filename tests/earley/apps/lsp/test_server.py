"""`earley lsp`, through a real client. All tests share one server."""

import pytest

pytest.importorskip("pygls")

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.earley.apps.lsp.client import Editor

RULES = """\
%include "wörter.fcfg"
S -> NP[NUM=?n] VP[NUM=?n]
NP[NUM=?n] -> DET[NUM=?n] N[NUM=?n]
VP[NUM=?n] -> V[NUM=?n]
%start S
"""
WORDS = """\
DET[NUM=sg] -> 'der'
DET[NUM=pl] -> 'die'
N[NUM=sg] -> 'Bär'
N[NUM=pl] -> 'Bären'
V[NUM=sg] -> 'schläft'
V[NUM=pl] -> 'schlafen'
"""
SUITE = "der Bär schläft\ndie Bären schlafen\n*die Bären schläft\n"


class Project:
    """A grammar with a lexicon in Latin-1 and a suite, in a folder with an awkward name."""

    def __init__(self, folder):
        folder.mkdir()
        files = {"g.fcfg": RULES, "wörter.fcfg": WORDS, "g.fcfg.suite": SUITE}
        for name, text in files.items():
            (folder / name).write_bytes(text.encode("latin-1" if text is WORDS else "utf-8"))
        self.rules, self.words, self.suite = ((folder / name).as_uri() for name in files)


def span(place):
    return place.start.line, place.start.character, place.end.line, place.end.character


def a_mistake_is_found_and_fixed_in_an_untitled_text_with_utf16_columns(editor, files):
    line = "S -> '😀e\u0301' Nuon"
    uri = editor.open("untitled:Untitled-1", f"# new\r\n{line}\r\nNoun -> 'a'\r\n")
    (found,) = editor.diagnostics(uri)
    assert (found.code, span(found.range)) == ("undefined", (1, 12, 1, 16))
    assert found.message == "no rule defines the category Nuon\ndid you mean Noun?"
    (action,) = editor.actions(uri, found.range)
    (edit,) = action.edit.changes[uri]
    editor.change(uri, edit.new_text, edit.range)
    assert editor.diagnostics(uri) == []
    tokens = editor.about("semanticTokens/full", uri).data
    names = editor.capabilities.semantic_tokens_provider.legend.token_types
    assert [(*tokens[at : at + 3], names[tokens[at + 3]]) for at in range(0, 25, 5)] == [
        (0, 0, 5, "comment"),
        (1, 0, 1, "class"),
        (0, 2, 2, "operator"),
        (0, 3, 6, "string"),
        (0, 7, 4, "class"),
    ]


def an_included_file_is_checked_as_part_of_its_grammar(editor, files):
    editor.open(files.words, WORDS)
    assert editor.diagnostics(files.words) == []
    editor.change(files.words, WORDS.replace("DET", "ART"))
    (found,) = editor.diagnostics(files.rules, until=bool)
    assert found.message.startswith("no rule defines the category DET")
    editor.close(files.words)
    assert editor.diagnostics(files.rules, until=lambda found: not found) == []


def a_suite_follows_the_unsaved_grammar_and_offers_a_repair(editor, files):
    editor.open(files.suite, SUITE + "die Bär schläft\n")
    (found,) = editor.diagnostics(files.suite)
    assert span(found.range) == (3, 0, 3, 15)
    assert '"die" has NUM = pl (wörter.fcfg:2)' in found.message
    assert files.words in {each.location.uri for each in found.related_information}
    editor.change(files.suite, SUITE)
    editor.open(files.rules, RULES.replace("VP[NUM=?n] -> V[NUM=?n]", "VP -> V[NUM=?n]"))
    (found,) = editor.diagnostics(files.suite, until=bool)
    assert found.message.startswith("expected no reading, got 1")
    while not (repairs := editor.actions(files.suite, found.range))[0].edit.changes:
        pass  # the search goes on
    (edit,) = repairs[0].edit.changes[files.rules]
    assert edit.new_text == "VP[NUM=?n] -> V[NUM=?n]\n"
    editor.change(files.rules, edit.new_text, edit.range)
    assert editor.diagnostics(files.suite, until=lambda found: not found) == []


def a_suite_says_why_it_is_not_run(editor, files):
    lost = editor.open("untitled:2", "ein Satz\n", "earley-suite")
    assert "grammar of this suite was not found" in editor.diagnostics(lost)[0].message
    editor.open(files.rules, RULES + "S => NP")
    (found,) = editor.diagnostics(files.suite, until=bool)
    assert found.message == "this suite is not run, because g.fcfg has a mistake"


def names_are_followed_across_includes(editor, files):
    editor.open(files.rules, RULES)
    found = editor.about("definition", files.rules, (2, 15))
    assert [(each.uri, span(each.range)) for each in found] == [
        (files.words, (0, 0, 0, 3)),
        (files.words, (1, 0, 1, 3)),
    ]
    uses = editor.about("references", files.rules, (2, 15), context=types.ReferenceContext(False))
    assert [(each.uri, span(each.range)) for each in uses] == [(files.rules, (2, 14, 2, 17))]
    assert len(editor.about("documentHighlight", files.rules, (2, 8))) == 3
    symbols = editor.about("documentSymbol", files.rules)
    assert [each.name for each in symbols] == ["S", "NP", "VP"]


def a_rename_reaches_closed_files_or_says_why_not(editor, files):
    editor.open(files.rules, RULES)
    assert span(editor.about("prepareRename", files.rules, (1, 13))) == (1, 13, 1, 14)
    changes = editor.about("rename", files.rules, (2, 15), new_name="ART").changes
    assert {uri: len(edits) for uri, edits in changes.items()} == {files.rules: 1, files.words: 2}
    with pytest.raises(JsonRpcException, match="there is already a category N"):
        editor.about("rename", files.rules, (2, 15), new_name="N")


def completion_knows_the_grammar_and_the_words_of_a_suite(editor, files):
    editor.open(files.rules, RULES + "S -> V[NUM=p")
    (item,) = editor.about("completion", files.rules, (5, 12)).items
    assert (item.label, span(item.text_edit.range)) == ("pl", (5, 11, 5, 12))
    editor.change(files.rules, RULES)
    editor.open(files.suite, "der bä")
    items = editor.about("completion", files.suite, (0, 6)).items
    assert [item.label for item in items] == ["Bär", "Bären"]


def the_text_in_a_hover_cannot_become_markup(editor, files):
    rule = "S -> '```' '[a](command:b)' '<img>'"
    uri = editor.open("untitled:3", rule)
    shown = editor.about("hover", uri, (0, 0)).contents.value
    assert shown.startswith("```text\ncategory S\n")
    assert shown.endswith(f"\n```\n\n````text\n{rule}\n````")


def a_place_outside_the_text_has_no_answer(editor, files):
    uri = editor.open("untitled:4", "\f\n")
    assert editor.about("hover", uri, (7, 9)) is None
    assert list(editor.about("definition", uri, (0, 99))) == []


def a_request_that_cannot_be_read_gets_an_error(editor, files):
    with pytest.raises(JsonRpcException, match="hover: the parameters cannot be read"):
        editor.ask_unchecked("textDocument/hover", {})


def a_name_that_no_file_can_have_does_not_stop_the_findings(editor, files):
    uri = editor.open("file:///%00.fcfg", "S -> A")
    assert [each.code for each in editor.diagnostics(uri)] == ["undefined"]


def a_run_that_would_not_end_is_dropped_at_the_next_edit(editor, files):
    editor.open(files.suite, "a " * 5000)
    editor.open(files.rules, "S -> S S | S S S | 'a'")
    assert editor.diagnostics(files.rules) == []  # so the suite has been started too
    editor.change(files.rules, "S -> 'a'")
    editor.change(files.suite, "*a")
    assert editor.diagnostics(files.suite)[0].message.startswith("expected no reading, got 1")


STEPS = [
    a_mistake_is_found_and_fixed_in_an_untitled_text_with_utf16_columns,
    an_included_file_is_checked_as_part_of_its_grammar,
    a_suite_follows_the_unsaved_grammar_and_offers_a_repair,
    a_suite_says_why_it_is_not_run,
    names_are_followed_across_includes,
    a_rename_reaches_closed_files_or_says_why_not,
    completion_knows_the_grammar_and_the_words_of_a_suite,
    the_text_in_a_hover_cannot_become_markup,
    a_place_outside_the_text_has_no_answer,
    a_request_that_cannot_be_read_gets_an_error,
    a_name_that_no_file_can_have_does_not_stop_the_findings,
    a_run_that_would_not_end_is_dropped_at_the_next_edit,
]


def test_one_server_serves_an_editor_from_start_to_end(tmp_path):
    """The steps are one test, because parallel test processes would each start a server."""
    editor = Editor("--max-chart-size", str(10**12))
    try:
        for number, step in enumerate(STEPS):
            step(editor, Project(tmp_path / f"Übung #{number} (100%)"))
            for uri in list(editor.versions):
                editor.close(uri)
        editor.ask("shutdown", None)
        with pytest.raises(JsonRpcException, match="the server is shut down"):
            editor.about("hover", "untitled:1", (0, 0))
    finally:
        status, log = editor.quit()
    assert (status, editor.complaints) == (0, [])
    assert "there is already a category" not in log  # a refused rename is no fault of the server


def test_without_pygls_the_command_names_the_extra(earley, monkeypatch):
    monkeypatch.setattr("earley.apps.cli.commands.lsp.find_spec", lambda name: None)
    answer = earley("lsp")
    assert (answer.status, answer.out) == (2, "")
    assert 'pip install "earley[lsp]"' in answer.err
