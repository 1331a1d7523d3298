"""A pack that is still columns is copied, pickled and subclassed like any other."""

import copy
import pickle

import pytest

import packedfmt
from packedfmt import Dep, Pack, Properties, Side
from places import ROOT

COPIERS = [copy.copy, copy.deepcopy, lambda pack: pickle.loads(pickle.dumps(pack))]


def stored():
    with packedfmt.open(ROOT / "examples/paper.pl") as packs:
        return packs[0]


@pytest.mark.parametrize("copier", COPIERS)
@pytest.mark.parametrize("suffix", [".zarr", ".packed", ".pl"])
def test_a_copy_needs_no_feature_that_the_original_does_not(copier, suffix, tmp_path):
    path = tmp_path / f"copy{suffix}"
    packedfmt.write(path, [copier(stored())])
    with packedfmt.open(path) as packs:
        assert (packs.features, list(packs)) == ((), [stored()])


@pytest.mark.parametrize("copier", COPIERS)
def test_a_copy_keeps_its_properties(copier):
    properties = Properties(optional=True, weight="0.5")
    assert copier(Pack("r", Side([Dep(0)]), properties=properties)).properties == properties


def test_a_subclass_keeps_its_own_attribute_errors():
    class Labelled(Pack):
        @property
        def label(self):
            return self.id.absent

    pack = Labelled("a", Side([Dep(0)]))
    with pytest.raises(AttributeError, match="'str' object has no attribute 'absent'"):
        _ = pack.label
    with pytest.raises(AttributeError, match="'Labelled' object has no attribute 'other'"):
        _ = pack.other
