KAESEBROT = ("trace", "kaesebrot", "Hans isst ein Käsebrot.")


def test_json_has_a_step_for_each_item_or_action(earley):
    (chart,) = earley(*KAESEBROT, "--strategy", "cky", "--format", "json").json
    assert (chart["strategy"], chart["accepted"], len(chart["steps"])) == ("cky", True, 7)
    assert {"operation": "binary", "item": "[0, S, 4]", "end": 4}.items() <= chart["steps"][
        -1
    ].items()
    (stack,) = earley(*KAESEBROT, "--strategy", "shift-reduce", "--format", "json").json
    first = {
        "action": "shift 'Hans'",
        "stack": ["Hans"],
        "input": ["isst", "ein", "Käsebrot"],
        "dead_end": False,
    }
    assert first.items() <= stack["steps"][0].items()


def test_the_triangle_and_the_proof_are_drawn(earley):
    lines = earley(*KAESEBROT, "--strategy", "cky", "--proof").out.splitlines()
    assert "4 │ S    │ VP   │ NP  │ N        │" in lines
    assert "     └─ [2, NP, 4]  binary (5)" in lines


def test_a_trace_can_be_narrowed(earley):
    def items(*options):
        (trace,) = earley(*KAESEBROT, "--strategy", "cky", "--format", "json", *options).json
        return [step["item"] for step in trace["steps"]]

    assert items("--category", "NP") == ["[0, NP, 1]", "[2, NP, 4]"]
    assert items("--span", 2, 4) == ["[2, Det, 3]", "[3, N, 4]", "[2, NP, 4]"]


def test_the_partial_tree_is_shown_on_request(earley):
    lines = [
        row.strip()
        for row in earley(*KAESEBROT, "--strategy", "top-down", "--trees").out.splitlines()
    ]
    assert lines[4:7] == ["S", "├─ NP", "└─ VP"]


def test_stepping_waits_for_keys(earley, monkeypatch):
    keys = iter(" q")
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("click.getchar", lambda: next(keys))
    out = earley(*KAESEBROT, "--strategy", "cky", "--step").out
    assert out.splitlines()[-1].split()[:4] == ["2", "[1,", "V,", "2]"]


def test_a_rejected_sentence_is_traced_too(earley):
    answer = earley("trace", "kaesebrot", "Hans isst Wurst")
    assert answer.status == 1
    assert "Set 2" in answer.out
    assert 'unknown word: "Wurst"' in answer.out


def test_only_a_stack_can_be_greedy(earley):
    assert earley(*KAESEBROT, "--greedy").status == 2


def test_parse_takes_a_strategy(earley):
    assert (
        earley("parse", "kaesebrot", "Hans isst Hans", "--strategy", "cky", "--count").out[0] == "1"
    )
