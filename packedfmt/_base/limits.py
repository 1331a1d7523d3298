"""The limits of the specification's section 8, and the library's own."""

MAX_CONTEXT_NUMBER = 2**32 - 1

# One pack.
MAX_CONTEXTS = 8192
MAX_CONSTRAINTS = 2**21
MAX_STRING_BYTES = 32 * 2**20
MAX_FILTERS_AND_FLAGS = 2**16
# Its scores and notes together.
MAX_REMARKS = 2**16
MAX_REMARK_BYTES = 2**20

# Room for the largest pack in each form.
MAX_FRAME_BYTES = 128 * 2**20
MAX_TERM_CHARS = 256 * 2**20
MAX_TERM_DEPTH = 64
# A constraint has five parts. This bounds the memory that other text can take.
MAX_TERM_PARTS = 6 * MAX_CONSTRAINTS

# An archive.
MAX_METADATA_BYTES = 16 * 2**20
MAX_TABLE_BYTES = 64 * 2**20
MAX_SYMBOLS = 2**23
MAX_BLOCK_BYTES = 128 * 2**20
MAX_BLOCK_PACKS = 2**16
MAX_BLOCK_CONTEXTS = 2**23
MAX_BLOCK_CONSTRAINTS = 2**22
MAX_BLOCK_REMARK_BYTES = 8 * 2**20

# Tables or a block as a server sends them: zstd may add a 64th to the rows.
MAX_SENT_BLOCK_BYTES = 132 * 2**20

# Counting a tangled pack is never refused up to this many contexts, and above it past this work.
ALWAYS_COUNTED_CONTEXTS = 24
MAX_COUNTING_STEPS = 2_000_000
