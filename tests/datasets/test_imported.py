"""Stored data sets keep their warnings, and never open wrong."""

import numpy as np
import pandas as pd
import pytest

import neomort
from neomort.datasets import imported
from neomort.errors import Caveat, DataError
from neomort.web.state.scene import base_scene

KIDS = pd.DataFrame(
    {"ward": list("aaaabbbb"), "age": [0, 3, 28, 28, 1, 28, 28, 28], "weight": [0.5, 1.5] * 4}
).assign(died=lambda kids: (kids.age < 28) * 1)


def test_warnings_stay_with_a_data_set(home):
    neomort.import_data(KIDS.assign(died=1 - KIDS.died).drop(columns="weight"), "odd")
    (warning,) = imported.entry("odd").receipt.warnings
    assert "62% of these children die" in warning
    notes = neomort.decompose("odd", breaks=[0, 7, 28, 29]).notes
    assert warning in [note for note in notes if isinstance(note, Caveat)]
    assert base_scene("", {"data": "odd"}, [])["warnings"] == [warning]


def test_a_changed_bit_is_named_as_damage_or_changes_nothing(home):
    sound = neomort.import_data(KIDS, "kids", breaks=[0, 28])
    path = imported.path_of("kids")
    content = path.read_bytes()
    # The list of members, at the end, is the part without a checksum.
    directory = content.index(b"PK\1\2")
    for place in [*range(0, directory, 41), *range(directory, len(content), 5)]:
        changed = bytearray(content)
        changed[place] ^= 1 << place % 8
        path.write_bytes(changed)
        try:
            table = imported.load(path)
        except DataError as error:
            message = str(error)
        else:
            np.testing.assert_array_equal(table.deaths, sound.deaths)
            assert table.survey
            continue
        assert str(path) in message
        assert "neomort delete kids" in message


def test_an_unreadable_data_set_stops_no_other(home, monkeypatch):
    for name in "kids", "others":
        neomort.import_data(KIDS, name)
    load = np.load

    def forbidden(file):
        if file.name.endswith("kids.npz"):
            raise PermissionError(13, "Permission denied")
        return load(file)

    monkeypatch.setattr(np, "load", forbidden)
    with pytest.warns(UserWarning, match=r"Permission denied.*kids\.npz"):
        assert "others" in neomort.list_datasets()["id"].tolist()
