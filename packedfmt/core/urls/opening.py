"""Finding out what is at a URL."""

from __future__ import annotations

import re
from contextlib import ExitStack, closing

from packedfmt._base.errors import PackedError
from packedfmt._base.extras import missing_extra
from packedfmt.core import formats
from packedfmt.core.archive.reader import Archive
from packedfmt.core.archive.store import Store, ZipStore, copy_of_zip
from packedfmt.core.sets.addresses import Access, label_of
from packedfmt.core.sets.sources import ArchiveSource, Source

from .fetcher import DENIED, NOT_FOUND, FetchError, UrlFetcher
from .per_process import PerProcessFetcher
from .sequential import UrlSource, download
from .stores import UrlFolderStore, UrlZipStore

_EXTRAS = {"http": "http", "https": "http", "s3": "s3", "s3a": "s3"}
#: What a server may say when a folder is asked for as a file, or a file as a folder.
_PERHAPS_THE_OTHER = (NOT_FOUND, DENIED, "not-packedfmt")


def open_url(
    url: str, format: str | None, access: Access, reader: formats.ReaderOf
) -> tuple[Source, str]:
    fetcher = PerProcessFetcher(lambda: _fetcher(url, access))
    folder_first = re.split("[?#]", url)[0].lower().endswith(("/", ".zarr"))
    may_be_folder = format in (None, formats.ARCHIVE)
    errors: list[PackedError] = []
    with ExitStack() as stack:
        stack.enter_context(closing(fetcher))
        for as_folder in (folder_first, not folder_first) if may_be_folder else (False,):
            try:
                found = (
                    UrlFolderStore(fetcher)
                    if as_folder
                    else _file(fetcher, label_of(url), format, reader)
                )
            except PackedError as error:
                if error.code not in _PERHAPS_THE_OTHER and not (errors and _is_rejection(error)):
                    raise
                errors.append(error)
                continue
            if isinstance(found, Store):
                found = ArchiveSource(Archive(found)), formats.ARCHIVE if as_folder else formats.ZIP
            stack.pop_all()
            return found
    raise errors[0]


def _is_rejection(error: PackedError) -> bool:
    """Whether the server found fault with the request, as it may with a wrong guess of ours."""
    return isinstance(error, FetchError) and error.code == "server-error" and bool(error.status)


def _fetcher(url: str, access: Access) -> UrlFetcher:
    schemes = url.partition("://")[0].lower().split("::")
    try:
        if schemes in (["http"], ["https"]):
            from .http import HttpFetcher

            return HttpFetcher(url, access)
        if schemes in (["s3"], ["s3a"]):
            from .s3 import S3Fetcher

            return S3Fetcher(url, access)
        import fsspec

        from .filesystem import FilesystemFetcher

        for scheme in schemes:
            if scheme not in (*fsspec.available_protocols(), *fsspec.registry):
                raise PackedError("bad-address", f"fsspec knows no file system {scheme}://")
        return FilesystemFetcher(url)
    except ImportError:
        scheme = schemes[-1]
        also = "" if scheme in _EXTRAS else "fsspec's package for that file system"
        raise missing_extra(
            f"reading from {scheme}://", _EXTRAS.get(scheme, "http"), also
        ) from None


def _file(
    fetcher: UrlFetcher, label: str, format: str | None, reader: formats.ReaderOf
) -> Store | tuple[Source, str]:
    archives = (formats.ARCHIVE, formats.ZIP)
    is_zip = format in (None, *archives) and fetcher.fetch("", 0, 4) in (b"PK\3\4", b"PK\5\6")
    if is_zip and fetcher.ranged and fetcher.size is not None:
        return UrlZipStore(fetcher, fetcher.size)
    with ExitStack() as stack:
        file = stack.enter_context(download(fetcher, label))
        format = format or formats.of_content(file)
        if format in archives:
            store = ZipStore(copy_of_zip(file))
            fetcher.close()
            return store
        source = UrlSource(fetcher, file, reader(format))
        stack.pop_all()
        return source, format
