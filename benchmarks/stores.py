"""The ways to keep rules that compare.py measures, each with the same four jobs.

`write` makes the store from an open rule set. `load` reads and decodes all of it, a part at a time
and on every core that its library can use. `unpack` writes every rule's line. `fetch` opens the
store and returns one line.
"""

from __future__ import annotations

import io
import os
import shutil
import sqlite3
import subprocess
from array import array
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import packedfmt

ZSTD_READ = ["zstd", "-q", "-d", "-c", "--long=27"]
BLOCK = 1 << 20
RULES_A_GROUP, PACKS_A_GROUP = 4096, 1024


class Wanted(NamedTuple):
    """One rule: its pack's position, its place in that pack, and its place in the whole set."""

    pack: int
    rule: int
    number: int


class Sink:
    """A file that hands whole lines on, a list at a time."""

    def __init__(self, take: Callable[[list[str]], object]) -> None:
        self.take, self.rest = take, b""

    def write(self, data: bytes | memoryview) -> None:
        whole, end, self.rest = (self.rest + data).rpartition(b"\n")
        if end:
            self.take(whole.decode().split("\n"))


class Packed:
    def __init__(self, path: Path) -> None:
        self.path = path

    def write(self, rules: packedfmt.RuleSet) -> None:
        # Pack by pack, as the Parquet peer gets them, so that nothing is merely copied.
        packedfmt.write(self.path, (pack for pack in rules))

    def load(self) -> None:
        with packedfmt.open(self.path) as rules:
            rules.verify()

    def unpack(self, out: BinaryIO) -> None:
        with packedfmt.open(self.path) as rules:
            rules.unpack(out)

    def fetch(self, wanted: Wanted) -> str:
        with packedfmt.open(self.path) as rules:
            return str(rules[wanted.pack].rule(wanted.rule))


class Text:
    """Enumerated text, with each line's offset in a second file. SWI-Prolog does the loading."""

    def __init__(self, path: Path) -> None:
        self.path, self.index = path, path.with_suffix(".index")

    def write(self, rules: packedfmt.RuleSet) -> None:
        with self.path.open("wb") as file:
            rules.unpack(file)
        offsets = array("q", [0])
        with self.path.open("rb", BLOCK) as file:
            for line in file:
                offsets.append(offsets[-1] + len(line))
        self.index.write_bytes(offsets)

    def unpack(self, out: BinaryIO) -> None:
        with self.path.open("rb") as file:
            shutil.copyfileobj(file, out, BLOCK)

    def fetch(self, wanted: Wanted) -> str:
        with self.index.open("rb") as index, self.path.open("rb") as file:
            index.seek(8 * wanted.number)
            file.seek(array("q", index.read(8))[0])
            return file.readline().decode().removesuffix("\n")


class Zstd:
    """One frame with a long window, which is the smallest and cannot be indexed."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def write(self, rules: packedfmt.RuleSet) -> None:
        command = ["zstd", "-q", "-12", "--long=27", "-T0", "-o", str(self.path)]
        with subprocess.Popen(command, stdin=subprocess.PIPE) as zstd:
            rules.unpack(zstd.stdin)
        if zstd.returncode:
            raise subprocess.CalledProcessError(zstd.returncode, command)

    def load(self) -> None:
        subprocess.run([*ZSTD_READ, self.path], stdout=subprocess.DEVNULL, check=True)

    def unpack(self, out: BinaryIO) -> None:
        subprocess.run([*ZSTD_READ, self.path], stdout=out, check=True)

    def fetch(self, wanted: Wanted) -> str:
        import zstandard

        with io.BufferedReader(zstandard.open(self.path), BLOCK) as lines:
            return next(islice(lines, wanted.number, None)).decode().removesuffix("\n")


class Sqlite:
    """A row a rule, under its number as the primary key."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def write(self, rules: packedfmt.RuleSet) -> None:
        with closing(sqlite3.connect(self.path)) as database, database:
            database.executescript(
                "PRAGMA page_size = 65536; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;"
                "CREATE TABLE rules (number INTEGER PRIMARY KEY, rule TEXT)"
            )
            insert = "INSERT INTO rules (rule) VALUES (?)"
            rules.unpack(Sink(lambda lines: database.executemany(insert, zip(lines))))

    def blocks(self) -> Iterator[list[tuple[bytes]]]:
        with closing(sqlite3.connect(self.path)) as database:
            rows = database.execute("SELECT CAST(rule AS BLOB) FROM rules ORDER BY number")
            while block := rows.fetchmany(256):
                yield block

    def load(self) -> None:
        for _ in self.blocks():
            pass

    def unpack(self, out: BinaryIO) -> None:
        for block in self.blocks():
            out.write(b"\n".join([line for (line,) in block]) + b"\n")

    def fetch(self, wanted: Wanted) -> str:
        with closing(sqlite3.connect(self.path)) as database:
            query = "SELECT rule FROM rules WHERE number = ?"
            return database.execute(query, (wanted.number + 1,)).fetchone()[0]


class Parquet:
    """Row groups of one size are the index. Pages have checksums, as an archive's chunks do."""

    def __init__(self, path: Path) -> None:
        import pyarrow.parquet

        self.path, self.arrow, self.parquet = path, pyarrow, pyarrow.parquet

    def writer(self, schema: Any, **options: Any) -> Any:
        return self.parquet.ParquetWriter(
            self.path,
            schema,
            compression="zstd",
            compression_level=12,
            data_page_size=8 << 20,
            write_page_checksum=True,
            write_statistics=False,
            **options,
        )

    def open(self, metadata: Any = None) -> Any:
        return self.parquet.ParquetFile(
            self.path, metadata=metadata, page_checksum_verification=True, **self.read_options()
        )

    def read_options(self) -> dict[str, Any]:
        return {}

    def load(self) -> None:
        metadata = self.parquet.read_metadata(self.path)

        def read(group: int) -> int:
            with self.open(metadata) as file:
                return file.read_row_group(group, use_threads=False).num_rows

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            sum(pool.map(read, range(metadata.num_row_groups)))

    def row(self, number: int, group_size: int) -> dict[str, Any]:
        group, place = divmod(number, group_size)
        with self.open() as file:
            return file.read_row_group(group).slice(place, 1).to_pylist()[0]


class RuleParquet(Parquet):
    """A row a rule, holding its line."""

    def write(self, rules: packedfmt.RuleSet) -> None:
        schema = self.arrow.schema([self.arrow.field("rule", self.arrow.string(), nullable=False)])
        waiting: list[str] = []

        def take(lines: list[str], least: int = RULES_A_GROUP) -> None:
            waiting.extend(lines)
            while len(waiting) >= least:
                writer.write_table(self.arrow.table([waiting[:RULES_A_GROUP]], schema=schema))
                del waiting[:RULES_A_GROUP]

        with self.writer(schema, use_dictionary=False) as writer:
            rules.unpack(Sink(take))
            take([], least=1)

    def unpack(self, out: BinaryIO) -> None:
        with self.open() as file:
            for batch in file.iter_batches(RULES_A_GROUP):
                self.arrow_lines(batch["rule"], out)

    def arrow_lines(self, column: Any, out: BinaryIO) -> None:
        import pyarrow.compute

        lines = pyarrow.compute.binary_join_element_wise(column, "", "\n")
        out.write(lines.buffers()[2][: pyarrow.compute.binary_length(lines).to_numpy().sum()])

    def fetch(self, wanted: Wanted) -> str:
        return self.row(wanted.number, RULES_A_GROUP)["rule"]


class PackParquet(Parquet):
    """The rows of our format `parquet`, in smaller groups and without the columns of scores.

    Parquet cannot unpack them. To fetch a rule, it borrows packedfmt's model.
    """

    COLUMNS = ("id", "source", "target", "roots")

    def read_options(self) -> dict[str, Any]:
        # Strings stay numbers into a dictionary, as they do when an archive is loaded.
        names = [f"{side}.constraints.list.element" for side in ("source", "target")]
        return {"read_dictionary": [f"{n}.{leaf}" for n in names for leaf in ("relation", "atom")]}

    def write(self, rules: packedfmt.RuleSet) -> None:
        from packedfmt.converters.parquet.pack_rows import pack_rows

        schema, batches = pack_rows(rules.header, (pack for pack in rules))
        waiting = schema.empty_table().select(self.COLUMNS)
        with self.writer(waiting.schema) as writer:
            for batch in batches:
                more = self.arrow.table(batch.select(self.COLUMNS))
                waiting = self.arrow.concat_tables([waiting, more])
                while len(waiting) >= PACKS_A_GROUP:
                    writer.write_table(waiting[:PACKS_A_GROUP])
                    waiting = waiting[PACKS_A_GROUP:]
            if len(waiting):
                writer.write_table(waiting)

    def fetch(self, wanted: Wanted) -> str:
        from packedfmt.converters.parquet.row_packs import pack_of_row

        return str(pack_of_row(self.row(wanted.pack, PACKS_A_GROUP), {}).rule(wanted.rule))


class Store(NamedTuple):
    title: str
    kind: type
    file: str
    #: Whether fetching reads all that lies before the rule.
    scans: bool = False


STORES = {
    "archive": Store("packed: archive", Packed, "rules.zarr"),
    "stream": Store("packed: stream", Packed, "rules.packed", scans=True),
    "pack-parquet": Store("packed: Parquet", PackParquet, "packs.parquet"),
    "text": Store("enumerated: Prolog text", Text, "rules.pl"),
    "zstd": Store("enumerated: zstd text", Zstd, "rules.pl.zst", scans=True),
    "parquet": Store("enumerated: Parquet", RuleParquet, "rules.parquet"),
    "sqlite": Store("enumerated: SQLite", Sqlite, "rules.sqlite"),
}
