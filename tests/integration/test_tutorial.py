from tests.manual import ROOT, commands


def test_the_tutorial_runs_as_written(stack, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # The stack is already up, and other tests still need it. tests/test_manual.py runs what needs none.
    skipped = ("up", "down", "dashboard", "inspect", "analyze")
    steps = [
        words
        for words in commands(ROOT / "docs/tutorial.md")
        if words[0] not in skipped and not words[1].startswith("tests/")
    ]
    printed = {words[0]: stack.netrel(*words).stdout for words in steps}
    assert "Bremerhaven" in printed["cypher"]
    assert "added" in printed["show"]
    assert (tmp_path / "germany.xlsx").exists()
    assert "germany" not in [state.name for state in stack.client.networks()]
