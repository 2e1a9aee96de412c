"""Runs the command among a few small files."""

import json
import shlex

import pytest

from libgof.cli import main

FILES = {
    "kicks.csv": "deaths,count\n0,109\n1,65\n2,22\n3,3\n4,1\n",
    "pooled.csv": "deaths,count\n0,109\n1,65\n2,22\n3+,4\n",
    "titled.csv": "Horse kicks\n\n0;109\n1;65\n2;22\n3;3\n4;1\nTotal;200\n",
    "rolls.csv": "face,count,p,group,known\n4,11,0.5,,0.5\n6,7,0.25,x,\n8,14,0.25,x,\n",
    "p.tsv": "face\tfair\tloaded\n6\t1/4\t0,1\n4\t1/2\t0,1\n8\t1/4\t0,8\n",
    "groups.csv": "face,group\n8,x\n6,x\n4,y\n",
    "pets.csv": "pet\ncat\ndog\ncat\nNA\n",
    "visits.csv": "id,before,after\n1,fail,pass\n2,pass,pass\n3,fail,pass\n4,pass,fail\n",
    "crossed.csv": ",fail,pass\npass,5,40\nfail,20,15\n",
    "spectrum.csv": "occurrences,words\n1,4\n2,2\n9,1\n",
}


@pytest.fixture
def gof(capsys, tmp_path, monkeypatch):
    """Run a command line among FILES, and return its status, output and messages."""
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return lambda line: (main(shlex.split(line)), *capsys.readouterr())


@pytest.fixture
def result(gof):
    def run(line):
        status, output, messages = gof(f"{line} --seed 1 --simulations 400 --json")
        assert status == 0, messages
        return json.loads(output, parse_constant=pytest.fail)

    return run
