"""A user's text stays text, in a path, a CSV and a console."""

import csv
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from support import COMMAND, ENVIRONMENT, QUICK

from experiments import load, sweep
from experiments.files import write_csv
from experiments.results import folders

FORMULAS = ["=1+1", "+a", "-a", "@a", "\t=a", " =a", "-1+1"]
HARMLESS = ["'=1+1", "''+a", "'a", "-5", "'-5", "NA", "007", " a ", 'a,"b"', "a\n\nb", "1e3"]


def test_no_cell_is_a_formula(tmp_path):
    text = pd.Series(FORMULAS)
    table = pd.DataFrame({"=head": text, "kind": text.astype("category"), "number": -0.5})
    write_csv(tmp_path / "a.csv", table)
    with (tmp_path / "a.csv").open(newline="") as file:
        rows = list(csv.reader(file))
    assert rows == [["'=head", "kind", "number"], *([f"'{f}", f"'{f}", "-0.5"] for f in FORMULAS)]


def test_names_read_back_exactly(tmp_path):
    names = FORMULAS + HARMLESS
    settings = {"runs": 2, "jobs": 1, "cache": False, "sweep": {"values": [0]}}
    result = sweep(methods=dict.fromkeys(names, "das"), scenario={"name": "=1+1"}, **settings)
    folders.save(folders.Result(result.config, result.curves), tmp_path)
    assert load(tmp_path).curves["method"].tolist() == ["optimal", *names]
    assert set(load(tmp_path).curves["scenario"]) == {"=1+1"}


@pytest.mark.parametrize("name", ["2024", "../../a$_$b", "/" + "é" * 300])
def test_a_name_stays_in_its_folder(ppbss, name):
    status, _, errors = ppbss("sweep", *QUICK, "methods=[das]", f"scenario.name={name}")
    assert status == 0, errors
    (folder,) = Path("outputs").iterdir()
    (picture,) = Path().rglob("*.png")
    assert picture.parent == folder and not picture.name.startswith(".")
    assert load(folder).config["scenario"]["name"] == name


@pytest.mark.parametrize("values", [[1700000001, 1700000002], [0.1 + 0.2, 0.3]])
def test_x_keeps_every_digit(ppbss, values):
    key = "seed" if values[0] > 1 else "scene.snr_db"
    words = "methods=[das]", f"sweep.key={key}", f"sweep.values={values}", "out=a"
    status, output, _ = ppbss("sweep", *QUICK, *words)
    assert status == 0 and all(f"\n{value} " in output for value in values)
    assert load("a").curves["x"].unique().tolist() == values


def test_a_console_that_lacks_the_letters(tmp_path):
    done = subprocess.run(
        [*COMMAND, "sweep", *QUICK, "methods=[das]", "scenario.name=αβ", "out=Łódź"],
        cwd=tmp_path,
        env=ENVIRONMENT | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
    )
    assert done.returncode == 0 and (tmp_path / "Łódź/αβ_snr.png").exists()
    assert "wrote \\u0141ód\\u017a" in done.stdout.decode("cp1252")
