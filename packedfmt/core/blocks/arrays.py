"""The names and types of the arrays that hold packs (spec/archive.md sections 7.4 and 7.5)."""

# Level 15 saves a twentieth of the bytes, and makes writing three times as slow.
ZSTD_LEVEL = 9

#: The arrays with one row for the whole segment.
TABLES = ("symbols", "terms")
#: The arrays that the kernel decodes, in its order.
COLUMNS = ("contexts", "links", "roots", "constraints", "labels", "nodes", "atoms")
#: The arrays with a row for each block.
BLOCK_ARRAYS = ("ids", "sizes", *COLUMNS)
ARRAYS = (*TABLES, *BLOCK_ARRAYS)
#: A segment has this array too if one of its packs has scores or notes.
REMARKS = "remarks"
STRING_ARRAYS = ("symbols", "ids", REMARKS)

#: The bits of a term's form.
LABEL_MOVES, SUBJECT_DIFFERS, ATOM_FOLLOWS, NODE_FOLLOWS = 1, 2, 4, 8

#: Zarr's data types, narrowest first, as Python's `array` module names them.
TYPECODES = {"uint8": "B", "int8": "b", "uint16": "H", "int16": "h", "uint32": "I", "int32": "i"}
