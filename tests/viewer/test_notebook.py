import sys
from pathlib import Path

import pytest

import lplus
from lplus import notebook

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "pruning.ipynb"


def test_the_example_runs(tmp_path, monkeypatch):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    book = nbformat.read(EXAMPLE, 4)
    (tmp_path / "size.h").write_text("const int SIZE = 2 * K;")
    more = [
        '%%lplus -D K=3\n#include "size.h"\nderivation length: SIZE;\naxiom: F(1);',
        "model.start(engine='python').length",
    ]
    book.cells += [*map(nbformat.v4.new_code_cell, more), nbformat.v4.new_code_cell("%%lplus bad\n\naxiom: Nothing;")]
    book.cells[-1].metadata["tags"] = ["raises-exception"]
    nbclient.NotebookClient(book, timeout=600, resources={"metadata": {"path": str(tmp_path)}}).execute()
    shown = [output.get("data", {}) for cell in book.cells for output in cell.get("outputs", [])]
    pages = [each["text/html"] for each in shown if "text/html" in each]
    assert "step 8" in pages[0] and "data:image/png" in pages[0] and "<iframe" in pages[-1]
    assert any("image/png" in each for each in shown)
    assert book.cells[-2].outputs[0].data["text/plain"] == "6"
    assert book.cells[-1].outputs[0].traceback[0].startswith("bad.lplus:3:8: error:")


def test_showing_a_run_leaves_it_as_it_was(shrub):
    text = shrub.read_text().replace("Sphere(0.4)", "Sphere(ran(1))").replace('stem_length "cm"', 'stem_length "<b>"')
    shrub.write_text(text)
    model = lplus.load(shrub)
    run = model.start(engine="python").step(4)
    assert "<td>&lt;b&gt;</td>" in run._repr_html_()
    assert run.run(9).names() == model.start(engine="python").run(9).names()
    run.close()
    assert "step 9, closed" in run._repr_html_()


def test_a_missing_extra_is_named(shrub, monkeypatch):
    monkeypatch.setitem(sys.modules, "IPython.display", None)
    with pytest.raises(lplus.InputError, match=r"lplus\[notebook\]"):
        notebook.turntable(lplus.load(shrub).start(engine="python"))
