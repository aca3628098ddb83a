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
