"""Arrays in a checked, mapped file."""

import numpy as np
import pytest

from packedfmt import PackedError
from packedfmt.tools.learning.arrays import MappedArrays, encode_strings, write_arrays

ARRAYS = {
    "big-endian": np.arange(6, dtype=">i4").reshape(2, 3).T,
    "words": encode_strings(["", "ä\n", "\udc80"]),
    "empty": np.zeros((0, 2), np.float32),
}


@pytest.fixture
def path(tmp_path):
    write_arrays(tmp_path / "a", "test 1", ARRAYS)
    return tmp_path / "a"


def test_arrays_come_back_aligned_and_read_only(path):
    file = MappedArrays(path, "test 1")
    numbers = file.array("big-endian", np.int32, 2)
    assert numbers.tolist() == [[0, 3], [1, 4], [2, 5]]
    assert (numbers.ctypes.data % 64, numbers.flags.writeable) == (0, False)
    assert file.array("empty", np.float32, 2).shape == (0, 2)
    assert file.strings("words") == ["", "ä\n", "\udc80"]


def test_another_kind_name_type_or_shape_is_refused(path):
    with pytest.raises(PackedError, match="holds 'test 1', not 'test 2'"):
        MappedArrays(path, "test 2")
    for asked in ("other", np.uint8), ("words", np.int8), ("words", np.uint8, 2):
        with pytest.raises(PackedError, match="no proper array"):
            MappedArrays(path, "test 1").array(*asked)


def test_every_changed_byte_and_every_cut_is_noticed(path):
    data = path.read_bytes()
    for at in range(len(data)):
        for damaged in data[:at], data[:at] + bytes([data[at] ^ 4]) + data[at + 1 :]:
            path.write_bytes(damaged)
            with pytest.raises(PackedError, match="cannot be used"):
                MappedArrays(path, "test 1")
