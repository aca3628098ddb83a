import json

import pytest

from earley.apps.playground.server import PlaygroundServer


@pytest.fixture
def ask(tmp_path, monkeypatch):
    """Sends a request to one server. `grammar` is the text of g.fcfg, or the texts by name."""
    monkeypatch.chdir(tmp_path)
    server = PlaygroundServer(portion_seconds=0)

    def send(kind, grammar="", **fields):
        texts = {"g.fcfg": grammar} if isinstance(grammar, str) else grammar
        files = [{"name": name, "text": text} for name, text in texts.items()]
        return json.loads(server.answer(json.dumps({"kind": kind, "files": files, **fields})))

    return send
