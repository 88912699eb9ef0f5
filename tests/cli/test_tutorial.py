"""The tutorial's commands run, print what it shows, and write what it names."""

import re
from pathlib import Path

import pytest

from tests.tutorial import PAGE, PLAN, STEPS

NUMBER = re.compile(r"\d+(?:\.\d+)?")


def test_followed_from_an_empty_folder(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plan.json").write_text(PLAN, encoding="utf-8")
    assert len(STEPS) == PAGE.count("```sh") > 0
    for lines, shown in STEPS:
        runs = [command(line) for line in lines]
        assert [run.status for run in runs] == [0] * len(runs)
        printed = "".join(runs[-1].out.splitlines(keepends=True)[: shown.count("\n")])
        assert NUMBER.sub("#", printed) == NUMBER.sub("#", shown)
        # A thickness is searched for to about 3%, and what it weighs follows.
        expected = pytest.approx(list(map(float, NUMBER.findall(shown))), rel=0.05)
        assert list(map(float, NUMBER.findall(printed))) == expected
    assert all(Path(name).stat().st_size for name in re.findall(r"-o (\S+)", PAGE))
