"""The block target's input, and a plain decoder of it that follows spec/archive.md section 7.5.

An input is eleven rows with a separator between them. A row of numbers starts with its type.
"""

from packedfmt import Constraint, Dep, Pack, PackedError, Side
from packedfmt.core.blocks.arrays import ARRAYS, STRING_ARRAYS
from packedfmt.core.blocks.decode import ArrayRow

SEPARATOR = b"\xc0\xc1"
TYPECODES = "BbHhIi"


class LooseRow(ArrayRow):
    """Hardly a mutated block would pass the check of its padding, which is not the kernel's."""

    def check_padding(self, name, used):
        pass


def joined(rows):
    def spelt(name):
        data, typecode = rows[name]
        return data if name in STRING_ARRAYS else bytes([TYPECODES.index(typecode)]) + data

    return SEPARATOR.join(map(spelt, ARRAYS))


def split(data):
    rows = {}
    for name, row in zip(ARRAYS, data.split(SEPARATOR) + [b""] * len(ARRAYS), strict=False):
        if name in STRING_ARRAYS or not row:
            rows[name] = LooseRow(row, "B")
        else:
            kind = row[0] % len(TYPECODES)
            size = 1 << kind // 2
            rows[name] = LooseRow(row[1 : 1 + (len(row) - 1) // size * size], TYPECODES[kind])
    return rows


def reference_packs(rows):
    """The packs. Every pack's numbers are read before any pack is judged, as in the library."""
    symbols, ids = _strings(rows["symbols"]), _strings(rows["ids"])
    items = iter(rows["terms"].items())
    terms = list(zip(items, items, items, strict=False))
    for relation, form, atom in terms:
        _need(0 <= relation < len(symbols) and 0 <= form < 12)
        _need(atom == 0 if form & 12 else 0 <= atom < len(symbols))
    reader = _BlockReader(rows, symbols, terms)
    return [Pack(*parts) for parts in [(pack_id, *reader.pack()) for pack_id in ids]]


class _BlockReader:
    def __init__(self, rows, symbols, terms):
        self._items = {name: iter(row.items()) for name, row in rows.items()}
        self._symbols, self._terms = symbols, terms

    def pack(self):
        n, r, s, t = (self._next("sizes", 0) for _ in range(4))
        contexts, links, roots = [], [], []
        for _ in range(n):
            contexts.append((contexts[-1] + 1 if contexts else 0) + self._next("contexts", 0))
            _need(contexts[-1] < 2**32)
            links += self._next("links"), self._next("links")
        for _ in range(r):
            roots.append(self._next("roots", roots[-1] + 1 if roots else 0))
        return (
            Side(_statements(contexts, links[0::2]), self._constraints(contexts, s)),
            Side(_statements(contexts, links[1::2]), self._constraints(contexts, t)),
            [_at(contexts, root) for root in roots],
        )

    def _constraints(self, contexts, count):
        label, found = 0, []
        for _ in range(count):
            relation, form, atom = _at(self._terms, self._next("constraints"))
            label += self._next("labels") if form & 1 else 0
            subject = label + self._next("nodes") if form & 2 else label
            if form & 8:
                value = _at(contexts, label + self._next("nodes"))
            else:
                value = _at(self._symbols, self._next("atoms") if form & 4 else atom)
            name = self._symbols[relation]
            found.append(Constraint(_at(contexts, label), name, _at(contexts, subject), value))
        return found

    def _next(self, name, lowest=-(2**31)):
        item = next(self._items[name], None)
        _need(item is not None and item >= lowest)
        return item


def _statements(contexts, links):
    dependents = {i: ([], []) for i, link in enumerate(links) if link}
    for i, link in enumerate(links):
        if link not in (0, 1):
            _need(i - link // 2 in dependents)
            dependents[i - link // 2][link % 2].append(contexts[i])
    return [Dep(contexts[i], *map(tuple, both)) for i, both in dependents.items()]


def _strings(row):
    try:
        return [string.decode() for string in row.data.split(b"\xff")[:-1]]
    except UnicodeDecodeError:
        raise PackedError("malformed", "a string is not UTF-8") from None


def _at(items, index):
    _need(0 <= index < len(items))
    return items[index]


def _need(condition):
    if not condition:
        raise PackedError("malformed", "a row ends too early or holds a value out of range")
