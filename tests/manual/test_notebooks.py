import re
import shutil

import nbformat
import pytest
from nbclient import NotebookClient

from tests.helpers import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
@pytest.mark.slow
def test_a_notebook_is_saved_without_outputs_and_runs(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in cells)

    cells[0].source, cuts = re.subn(r"(?m)^SCENARIOS = \d+$", "SCENARIOS = 40", cells[0].source)
    assert cuts == 1
    shutil.copytree(ROOT / "data" / "examples", tmp_path / "data" / "examples")
    (tmp_path / "notebooks").mkdir()
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path / "notebooks"}}).execute()

    outputs = [output for cell in cells for output in cell.outputs]
    assert [output.text for output in outputs if "InputWarning" in output.get("text", "")] == []
    charts = [output for output in outputs if any(kind.startswith("image/") for kind in output.get("data", ()))]
    assert len(charts) == sum("results.plot(" in cell.source for cell in cells) > 0
