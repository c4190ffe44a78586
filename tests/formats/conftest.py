import pytest

HEADER = """CODE:\t{form}
CLASSES:
SYMBOL\tSCALE\tDECOMPOSITION\tINDEXATION\tDEFINITION
$\t0\tFREE\tFREE\tIMPLICIT
P\t1\tCONNECTED\tFREE\tEXPLICIT
U\t2\t<-LINEAR\tFREE\tEXPLICIT
E\t3\tNONE\tFREE\tEXPLICIT
DESCRIPTION:
LEFT\tRIGHT\tRELTYPE\tMAX
E\tE,U\t+\t?
FEATURES:
NAME\tTYPE
"""


@pytest.fixture
def mtg_file(tmp_path):
    """Writes an MTG from lines such as " +U1/E1|3|4": a space is a column of code, and a bar begins a feature."""

    def write(lines, features="", form="FORM-A", notes=""):
        declared = [each.split(":") for each in features.split()]
        text = HEADER.format(form=form) + "".join(f"{name}\t{type_}\n" for name, type_ in declared)
        text += "MTG:\nENTITY-CODE" + "\t" * 5 + "\t".join(name for name, _ in declared) + "\n"
        for line in lines:
            code, _, values = line.partition("|")
            column = len(code) - len(code.lstrip())
            text += "\t" * column + code.lstrip() + "\t" * (5 - column) + values.replace("|", "\t") + "\n"
        path = tmp_path / "plant.mtg"
        path.write_text(text + notes, "utf-8")
        return path

    return write


@pytest.fixture
def contents():
    """All that an MTG says of its entities, for comparing."""

    def listed(mtg):
        return [
            (v.label, v.complex.id, v.parent and v.parent.id, v.edge, v.attributes, v.later) for v in mtg.vertices[1:]
        ]

    return listed
