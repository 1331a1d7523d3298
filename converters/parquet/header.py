"""The header: in the file's metadata, and again in each row, as other programs drop metadata."""

from __future__ import annotations

import hashlib
import io
from collections.abc import Sequence

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.core.model.header import Header
from packedfmt.core.model.merged_header import merged_header

from .. import jsonl
from .schema import HEADER_KEY

#: The rows name a longer header by its digest.
MAX_CELL_BYTES = 2**13
_DIGEST = "sha256:"


def header_json(header: Header) -> str:
    """The first line of JSON Lines."""
    text = io.BytesIO()
    jsonl.write(text, header, ())
    return text.getvalue().decode().rstrip("\n")


def header_cell(text: str) -> str:
    data = text.encode()
    return text if len(data) <= MAX_CELL_BYTES else _digest(data)


def stored_header(cells: Sequence[str], metadata: bytes | None) -> Header | None:
    """From the distinct cells of the column `header`, or if there are none from the metadata."""
    if cells:
        return merged_header([_parsed(_resolved(cell, metadata)) for cell in cells])
    return None if metadata is None else _parsed(metadata)


def _digest(data: bytes) -> str:
    return _DIGEST + hashlib.sha256(data).hexdigest()


def _resolved(cell: str, metadata: bytes | None) -> bytes:
    if not cell.startswith(_DIGEST):
        return cell.encode()
    if metadata is None or _digest(metadata) != cell:
        cause = (
            "the rows need a header that is too long to stand in them, and the file's metadata "
            f"{'has lost it' if metadata is None else 'holds another'}; "
            f"copy the key {HEADER_KEY.decode()} from the file that the rows were taken from"
        )
        raise PackedError("malformed", cause)
    return metadata


def _parsed(data: bytes) -> Header:
    try:
        header, packs = jsonl.read(io.BytesIO(data))
        if not data.strip() or next(packs, None) is not None:
            raise PackedError("malformed", f"{excerpt(data.decode(errors='replace'))} is none")
    except PackedError as error:
        raise PackedError(error.code, f"in the header: {error.cause}") from None
    return header
