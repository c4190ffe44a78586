"""Native code gives the same results whether lplus or LLVM links it."""

import platform

import numpy as np
import pytest

import lplus
from lplus.api.model import loaded_model


@pytest.mark.skipif((platform.system(), platform.machine()) != ("Linux", "x86_64"), reason="only LLVM links here")
def test_both_linkers():
    model = lplus.load("aucam-simple")
    code = loaded_model(model).code.native
    assert code.linked
    own = model.start(engine="native").run().series
    loaded_model(model).code.native = code._replace(linked=None)
    np.testing.assert_equal(model.start(engine="native").run().series, own)
