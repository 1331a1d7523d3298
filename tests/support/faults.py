"""Small rule sets of many parts, and the accidents that can befall them."""

import io
import zipfile

from packedfmt import Constraint, Dep, Header, Pack, Side
from packedfmt.core.archive.building import build_segment
from packedfmt.core.archive.metadata import Manifest, manifest_bytes
from packedfmt.core.kernel.batching import batches


def packs_named(prefix, count):
    def side(word):
        constraints = [Constraint(0, "pred", 0, word), Constraint(1, "obj", 0, 1)]
        return Side([Dep(0, (1,), ()), Dep(1, (), ())], constraints)

    return [Pack(f"{prefix}{n}", side(f"{prefix}{n}"), side(f"w{n % 5}")) for n in range(count)]


def archive_files(packs, listings=1):
    """Segments of three blocks of two packs, with the manifest last."""
    blocks = [next(iter(batches(packs[at : at + 2]))) for at in range(0, len(packs), 2)]
    segments = [build_segment(blocks[at : at + 3]) for at in range(0, len(blocks), 3)]
    files = {name: data for segment in segments for name, data in segment.files.items()}
    entries = [segment.entry for segment in segments] * listings
    return files | {"zarr.json": manifest_bytes(Manifest(Header(options={"a": "b"}), entries))}


def put(folder, files):
    for name, data in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.unlink(missing_ok=True) if data is None else path.write_bytes(data)
    return folder


class Pipe(io.BytesIO):
    def seek(self, *where):
        raise OSError


def zipped(files, method=zipfile.ZIP_STORED, prefix="", sink=io.BytesIO):
    file = sink()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, data in files.items():
            if data is not None:
                archive.writestr(zipfile.ZipInfo(prefix + name), data, method)
    return file.getvalue()


def spoiled(random, data):
    """The bytes with a bit flipped, cut, or with a stretch zeroed, dropped, repeated or added."""
    while True:
        at, size = random.randrange(len(data)), random.randint(1, 64)
        flipped = data[:at] + bytes([data[at] ^ 1 << random.randrange(8)]) + data[at + 1 :]
        zeroed = (data[:at] + bytes(size) + data[at + size :])[: len(data)]
        dropped, repeated = data[:at] + data[at + size :], data[: at + size] + data[at:]
        added = data + random.randbytes(size)
        choices = [flipped, flipped, flipped, data[:at], zeroed, dropped, repeated, added]
        if (changed := random.choice(choices)) != data:
            return changed


def file_fault(random, files, strangers):
    """Changes to an archive's files. None stands for a file that has gone."""
    ending = random.choice(["zarr.json", "c.0.0", "c.0.0", "c.0.0"])
    depth = random.randrange(3) if ending == "zarr.json" else 2

    def alike(among):
        return [name for name in among if name.endswith(ending) and name.count("/") == depth]

    name = random.choice(alike(files))
    other = random.choice(alike(files) if random.random() < 0.7 else list(files))
    changes = random.choice(
        [
            *({name: spoiled(random, files[name])} for _ in range(4)),
            {name: b""},
            {name: None},
            {name: files[other], other: files[name]},
            {name: strangers[random.choice(alike(strangers))]},
        ]
    )
    return changes if changes[name] != files[name] else file_fault(random, files, strangers)
