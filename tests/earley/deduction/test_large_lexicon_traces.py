from tests.support.files import parser_for


def trace_with(nouns):
    entries = " | ".join(f"'n{number}'" for number in range(nouns))
    parser = parser_for(f"S -> N N\nN -> {entries}", strategy="earley-textbook")
    trace = parser.trace("n0 n1")
    assert trace.accepted
    return [step for step in trace.steps if step.operation == "predict" and step.category == "N"]


def test_the_textbook_predicts_every_entry_of_a_small_lexicon():
    assert len(trace_with(20)) == 2 * 20


def test_in_a_large_lexicon_it_predicts_only_the_next_word():
    assert len(trace_with(1000)) == 2


def test_the_notes_say_when_entries_were_left_out():
    def notes(nouns, strategy):
        entries = " | ".join(f"'n{number}'" for number in range(nouns))
        return " ".join(parser_for(f"S -> N\nN -> {entries}", strategy=strategy).trace("n0").notes)

    assert "entries were left out" in notes(400, "earley-textbook")
    assert "entries were left out" in notes(400, "unify-after")
    assert notes(20, "earley-textbook") == notes(400, "earley-pos") == ""
