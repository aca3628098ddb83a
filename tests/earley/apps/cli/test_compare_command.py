import csv

import pytest

from tests.support.english import SUITE, TEXT
from tests.support.files import CASES


@pytest.fixture
def submissions(write):
    write("class/=1+1.fcfg", TEXT.replace("NP[CASE=acc]", "NP"))
    write("class/broken.fcfg", "S -> [")
    write("class/endless.fcfg", (CASES / "endless-growth.fcfg").read_bytes())
    write("class/right.fcfg", TEXT.replace("AGR", "X"))
    write("suite", "\n".join(SUITE))
    return write("solution.fcfg", TEXT), "class", "--suite", "suite", "--max-structure-depth", 40


@pytest.mark.parametrize("jobs", [1, 2])
def test_each_submission_gets_its_row(earley, submissions, jobs):
    answer = earley("compare", *submissions, "--format", "json", "--jobs", jobs)
    loose, broken, endless, right = answer.json
    assert answer.status == 3  # the highest status wins
    assert loose["extra"]
    assert not loose["missing"]
    assert (loose["passed"], loose["failed"]) == (20, 1)
    assert "broken.fcfg:1" in broken["error"]
    assert broken["missing"] == broken["extra"] == []
    assert "never ends" in endless["error"]
    assert right == {
        "grammar": "class/right.fcfg",
        "missing": [],
        "extra": [],
        "checked_up_to": 10,
        "exhaustive": True,
        "passed": 21,
        "failed": 0,
    }


def test_equal_grammars_give_status_0(earley, submissions):
    assert earley("compare", "solution.fcfg", "class/right.fcfg").status == 0


def test_cells_stay_text_in_a_spreadsheet(earley, write):
    files = write("one.cfg", "S -> '1/2'"), write("=other.cfg", "S -> '=1+1'")
    _, row = csv.reader(earley("compare", *files, "--format", "csv").out.splitlines())
    assert {"'=other.cfg", "'1/2", "'=1+1"} <= set(row)


def test_users_text_stays_text_in_html(earley, write):
    files = write("one.cfg", "S -> 'a'"), write("other.cfg", "S -> '<b>x'")
    out = earley("compare", *files, "--format", "html").out
    assert "&lt;b&gt;x" in out
    assert "<b>x" not in out


def test_a_folder_loses_no_submission_and_no_file(earley, write):
    write("class/anna.txt", "S -> 'a'")
    write("class/ben.cfg", '%include "words.cfg"')
    write("class/words.cfg", "S -> 'b'")
    write("class/essay.docx", b"PK\x00\x01")
    command = "compare", write("one.cfg", "S -> 'a'"), "class"
    answer = earley(*command, "--format", "json")
    assert [row["grammar"] for row in answer.json] == ["class/anna.txt", "class/ben.cfg"]
    assert "class/essay.docx, class/words.cfg" in answer.err
    assert earley(*command, "--output", "class/anna.txt").status == 2


def test_an_included_file_is_not_overwritten(earley, write):
    write("words.txt", "S -> 'a'")
    file = write("one.cfg", '%include "words.txt"')
    assert earley("compare", file, file, "--output", "words.txt").status == 2
    assert earley("parse", file, "a").status == 0
