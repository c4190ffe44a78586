import shutil
from pathlib import Path

import pytest


@pytest.fixture
def samples(tmp_path):
    """A scratch folder with a companion file of each text kind."""
    return shutil.copytree(Path(__file__).parent / "files", tmp_path / "samples")


@pytest.fixture
def write(tmp_path):
    def write(name, content=""):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    return write
