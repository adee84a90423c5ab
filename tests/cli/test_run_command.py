"""What `weaksub run` checks and adds before it hands over to Snakemake."""

import os
from pathlib import Path

import pytest

from weaksub.cli.run import run
from weaksub.pipeline.bundle import DEFAULT_PROFILE


@pytest.fixture
def handed_over(tmp_path, monkeypatch):
    """Return a list that receives the words of the command that would be started."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SNAKEMAKE_PROFILE", raising=False)
    words = []
    monkeypatch.setattr(os, "execv", lambda _, command: words.extend(map(str, command)))
    return words


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--config seeds=2 video", "put targets first"),
        ("--configfile absent.yaml", "absent.yaml"),
        ("--configfile wide.yaml", "save it as UTF-8"),
    ],
)
def test_a_config_that_snakemake_cannot_read_gets_a_short_error(handed_over, arguments, cause):
    Path("wide.yaml").write_text("seeds: 2\n", "utf-16")
    with pytest.raises(SystemExit, match=cause):
        run(arguments.split())
    assert not handed_over


@pytest.mark.parametrize(
    ("arguments", "variable", "profiles"),
    [
        ("video", "none", [str(DEFAULT_PROFILE)]),
        ("video", "cluster", [str(DEFAULT_PROFILE), "cluster"]),
        ("--profile mine", "cluster", [str(DEFAULT_PROFILE), "mine"]),
        ("--profile none", "cluster", ["none"]),
    ],
)
def test_our_profile_lies_under_the_users(handed_over, monkeypatch, arguments, variable, profiles):
    Path("profiles/default").mkdir(parents=True)
    monkeypatch.setenv("SNAKEMAKE_PROFILE", variable)
    run(arguments.split())
    after_flag = [handed_over[i + 1] for i, word in enumerate(handed_over) if word == "--profile"]
    assert after_flag == profiles
