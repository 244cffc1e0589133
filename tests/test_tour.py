"""examples/tour.ipynb runs in a real kernel, and shows its tables and figures."""

import nbformat
from ipykernel.kernelspec import write_kernel_spec
from nbclient import NotebookClient
from support import ENVIRONMENT, ROOT


def test_the_tour_runs(tmp_path, monkeypatch):
    # A kernel of this interpreter, whichever others the machine has.
    write_kernel_spec(tmp_path / "kernels/tour")
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.setenv("JUPYTER_RUNTIME_DIR", str(tmp_path))
    environment = ENVIRONMENT | {"IPYTHONDIR": str(tmp_path)}
    notebook = nbformat.read(ROOT / "examples/tour.ipynb", as_version=4)
    NotebookClient(notebook, kernel_name="tour", timeout=300).execute(cwd=tmp_path, env=environment)

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = [output.get("data", {}) for output in outputs]
    assert sum("image/png" in data for data in shown) == 2
    assert any("<th>projection</th>" in data.get("text/html", "") for data in shown)
    assert not any(
        word in output.get("text", "") for output in outputs for word in ("failed", "Warn")
    )
