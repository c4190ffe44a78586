import pytest

import lplus


@pytest.fixture
def start(tmp_path):
    """Start a model from its axiom. Keywords are companion files, by extension."""

    def start(axiom, rules="", declarations="", engine="python", **companions):
        path = tmp_path / "plant.l"
        path.write_text(f"{declarations}\nderivation length: 1;\naxiom: {axiom};\n{rules}\n")
        for extension, content in companions.items():
            path.with_suffix(f".{extension}").write_bytes(content.encode() if isinstance(content, str) else content)
        return lplus.load(path, *(path.with_suffix(f".{each}") for each in companions)).start(engine=engine)

    return start
