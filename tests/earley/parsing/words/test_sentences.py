"""Sentences are taken as people type them."""

import pytest

from tests.support.files import parser_for

PARSER = parser_for(
    """S -> W | W S
    W -> 'der' | 'Hund' | 'schläft' | 'z.B.' | ',' | 'New York' | "geht's" | 'Sie' | 'sie'"""
)


@pytest.mark.parametrize(
    ("sentence", "tokens"),
    [
        ("Der Hund schläft.", ["der", "Hund", "schläft"]),
        ("der\tHund\u00a0schla\u0308ft ?!", ["der", "Hund", "schläft"]),
        ("Hund, z.B. der", ["Hund", ",", "z.B.", "der"]),
        ("Hund,der", ["Hund", ",", "der"]),
        ("der z.B.", ["der", "z.B."]),
        ("New York schläft", ["New", "York", "schläft"]),
        ("Geht’s?", ["geht's"]),
        ("Sie schläft", ["Sie", "schläft"]),
    ],
)
def test_tokens(sentence, tokens):
    result = PARSER.parse(sentence)
    assert (result.tokens, result.count) == (tokens, 1)


def test_only_the_first_word_is_tried_in_lower_case():
    assert PARSER.parse("Hund Der").unknown_words == ["Der"]


def test_the_first_word_is_lowered_where_its_own_spelling_gives_no_reading():
    parser = parser_for("S -> 'sie' 'schläft' | 'Sie' 'schlafen'")
    assert parser.parse("Sie schläft").tokens == ["sie", "schläft"]
    assert parser.parse("Sie schlafen").tokens == ["Sie", "schlafen"]


def test_a_final_mark_that_the_grammar_knows_is_kept():
    parser = parser_for("S -> 'komm' '!'")
    assert parser.parse("Komm!").tokens == ["komm", "!"]
    assert not parser.parse("Komm.")


def test_exact_tokens_are_taken_as_given():
    assert PARSER.parse("Der Hund.", exact=True).unknown_words == ["Der", "Hund."]
    assert PARSER.parse(["Der", "New York"]).unknown_words == ["Der"]


def test_an_exact_token_matches_the_word_that_it_is_a_decomposed_spelling_of():
    assert parser_for("S -> 'e\u0301'").parse(["e\u0301"]).count == 1


@pytest.mark.parametrize("mark", "。？！।॥؟۔։።")
def test_the_final_mark_of_any_script_is_dropped(mark):
    assert parser_for("S -> 'a' 'b'").parse(f"a b{mark}").tokens == ["a", "b"]


@pytest.mark.parametrize(("typed", "word"), [("İnsanlar", "insanlar"), ("Işıklar", "ışıklar")])
def test_a_turkish_capital_matches_its_small_letter(typed, word):
    assert parser_for(f"S -> '{word}' 'geldi'").parse(f"{typed} geldi.").count == 1


@pytest.mark.parametrize(
    ("typed", "tokens"),
    [
        ("We don't sing.", ["we", "do", "n't", "sing"]),
        ("we don’t sing", ["we", "do", "n't", "sing"]),
        ("L'enfant dort.", ["l'", "enfant", "dort"]),
        ("Kim's dog", ["Kim", "'s", "dog"]),
        ("(1+2)*3", ["(", "1", "+", "2", ")", "*", "3"]),
        ("12/3", ["12", "/", "3"]),
        ("我吃米饭。", ["我", "吃", "米饭"]),
    ],
)
def test_an_unknown_token_is_cut_into_the_words_of_the_grammar(typed, tokens):
    parser = parser_for("S -> " + " ".join(f'"{token}"' for token in tokens))
    result = parser.parse(typed)
    assert (result.count, result.tokens) == (1, tokens)
    assert not parser.parse(typed, exact=True)


def test_a_misspelt_word_is_not_read_as_two():
    assert parser_for("S -> 'in' 'to' | 'a' 'lot'").parse("alot").unknown_words == ["alot"]


def test_another_cut_is_tried_if_the_longest_words_do_not_parse():
    parser = parser_for("S -> '研究' '生命'\nX -> '研究生' | '命'")
    assert parser.parse("研究生命").tokens == ["研究", "生命"]
    assert parser.parse("研究生命命").why().stuck.position == 0
