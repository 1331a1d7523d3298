"""Copying out the specification."""

from pathlib import Path
from shutil import copyfile

from packedfmt._base.errors import UsageError, excerpt

from .inputs import Location
from .outputs import check_new_folder

_PACKAGE = Path(__file__).resolve().parents[1]
# setup.py puts these files in the package. An editable install has them in the checkout.
_SHIPPED = _PACKAGE / "_specification"
_PATTERNS = ("SPEC.md", "spec/*.md", "proto/**/*.proto")


def spec(output: Location) -> list[Path]:
    """Copy the specification and the protobuf schemas to a folder.

    Args:
        output: A new or empty folder. It gets `SPEC.md`, the other parts in `spec/`, and `proto/`.

    Returns:
        The files that were written, with `SPEC.md` first.

    Raises:
        UsageError: If `output` exists and is not an empty folder, or lies among the originals.

    Examples:
        >>> from packedfmt.commands import spec
        >>> spec("format")[0].as_posix()
        'format/SPEC.md'
    """
    if str(output) in ("", "-") or "://" in str(output):
        raise UsageError(f"{excerpt(str(output))} is not the name of a local folder")
    home = _SHIPPED if _SHIPPED.is_dir() else _PACKAGE.parent
    check_new_folder(output, [_PACKAGE, home / "spec", home / "proto"])
    written = []
    for pattern in _PATTERNS:
        for source in sorted(home.glob(pattern)):
            target = Path(output, source.relative_to(home))
            target.parent.mkdir(parents=True, exist_ok=True)
            written.append(copyfile(source, target))
    return written
