import zlib

import pytest
import zstandard
from packedfmt.conformance.generate import files, forms


@pytest.fixture(scope="session")
def generated():
    """The drafts as declared and in every form, made as by other versions of zlib and zstd."""
    deflate, compressor = zlib.compress, zstandard.ZstdCompressor
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(zlib, "compress", lambda data, _, wbits: deflate(data, 0, wbits))
        patch.setattr(zstandard, "ZstdCompressor", lambda _, **options: compressor(-50, **options))
        declared = list(files.declared())
        return declared, list(forms.in_every_form(declared))


@pytest.fixture
def drafts(generated):
    return generated[1]
