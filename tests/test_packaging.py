"""The wheel, away from the checkout, and the Makefile's guard."""

import subprocess
import sys
import zipfile

from hatchling.builders.wheel import WheelBuilder
from support import ENVIRONMENT, ROOT


def test_the_wheel_runs_in_an_empty_folder(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    site, empty = tmp_path / "site", tmp_path / "empty"
    zipfile.ZipFile(wheel).extractall(site)
    empty.mkdir()
    tops = {path.name for path in site.iterdir() if path.suffix != ".dist-info"}
    assert tops == {"ppbss", "baselines", "experiments"}
    code = (
        "import sys; from experiments.commands import cli;"
        "assert not {'hydra', 'pandas', 'matplotlib'} & {*sys.modules};"
        "from experiments.config import catalogue;"
        "print(catalogue.CONF);"
        "cli.main('figures figure=[sinr,doa] scenario=look runs=2 jobs=1 solver=dual'.split());"
        "from experiments import load, simulate, sweep;"
        "from baselines import GLC, JADE, Eigenspace, GuLeshem, RobustCapon;"
        "from ppbss import Auto, PlanarArray, clean;"
        "trials = simulate(scenario='coupling', runs=1); clean(trials.x[0], trials.array, look=0);"
        "sweep(methods=['glc', Auto()], runs=1, jobs=1, sweep={'values': [0]}).save('saved');"
        "assert load('saved').curves['sinr_db'].notna().sum() == 3"
    )
    environment = ENVIRONMENT | {"PYTHONPATH": str(site)}
    output = subprocess.check_output([sys.executable, "-c", code], cwd=empty, env=environment)
    assert output.decode().startswith(str(site))
    assert len(list(empty.rglob("*.png"))) == 4


def test_make_refuses_an_unsupported_python(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.version_info = (3, 10, 0)")
    done = subprocess.run(
        ["make", "figures", f"PYTHON={sys.executable}", f"VENV={tmp_path / 'venv'}"],
        cwd=ROOT,
        env=ENVIRONMENT | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.returncode and "needs Python 3.11 or later" in done.stderr
    assert not (tmp_path / "venv").exists()
