import numpy as np
import pytest

from neomort.errors import ChoiceError
from neomort.readers.nchs.covariates import covariates
from neomort.readers.options import Options


def birthweight_cut_at(count):
    options = Options(cut={"birthweight": tuple(range(200, 200 + 40 * count, 40))})
    return next(c for c in covariates(options) if c.factor.name == "birthweight")


def test_the_most_cut_points_keep_their_labels_and_more_are_refused():
    weight = birthweight_cut_at(200)
    codes = weight.codes(np.array([-1, 100, 8999], dtype=np.int16))
    assert weight.labels(codes).to_list() == ["(Missing)", "<200", "8160+"]
    with pytest.raises(ChoiceError, match="at most 200 cut points"):
        birthweight_cut_at(201)
