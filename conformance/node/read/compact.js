// The frames of a compact stream (SPEC section 17).
import { checkLimit } from '../limits.js';
import { refuse } from '../refusal.js';
import { checkPack } from '../rules/pack.js';
import { decodeBlock, decodeTables } from './block.js';
import { BLOCK_ARRAYS, DATA_TYPES, FEATURE_ARRAYS, TABLES, mayHaveType, mostChunkBytes, rowBytes } from './metadata.js';
import { bytesTag, varintTag } from './wire.js';
import { decompressRow } from './zstd.js';

const [TABLES_FRAME, BLOCK_FRAME] = [4, 5];

/** For each kind of frame, a function from its payload to its checked packs. */
export function compactDecoders(features) {
  let tables = null;
  return {
    [TABLES_FRAME](wire) {
      const rows = new Map();
      wire.read({ [bytesTag(1)]: () => addRow(wire.message(), rows, TABLES) });
      tables = decodeTables(decompress(rows, TABLES, 'MAX_TABLE_BYTES'));
      return [];
    },
    *[BLOCK_FRAME](wire) {
      const rows = new Map();
      let packCount = 0;
      wire.read({
        [varintTag(1)]: () => (packCount = wire.varint()),
        [bytesTag(2)]: () => addRow(wire.message(), rows, [...BLOCK_ARRAYS, ...FEATURE_ARRAYS]),
      });
      if (!tables) refuse('malformed', 'a block comes before any tables');
      if (!packCount) refuse('malformed', 'a block has no packs');
      checkLimit('MAX_BLOCK_PACKS', packCount);
      const packs = decodeBlock(decompress(rows, BLOCK_ARRAYS, 'MAX_BLOCK_BYTES'), packCount, tables);
      for (const pack of packs) yield checkPack(pack, features);
    },
  };
}

function addRow(wire, rows, known) {
  const row = { array: '', data_type: '', width: 0, frame: Buffer.alloc(0) };
  wire.read({
    [bytesTag(1)]: () => (row.array = wire.string()),
    [bytesTag(2)]: () => (row.data_type = wire.string()),
    [varintTag(3)]: () => (row.width = wire.varint()),
    [bytesTag(4)]: () => (row.frame = wire.bytes()),
  });
  if (rows.has(row.array)) refuse('malformed', `the row of ${row.array} comes twice`);
  if (known.includes(row.array)) rows.set(row.array, row);
}

/** The widths are held to their limit before anything is decompressed. */
function decompress(rows, needed, limit) {
  for (const name of needed) if (!rows.has(name)) refuse('malformed', `the row of ${name} is missing`);
  let total = 0;
  for (const [name, row] of rows) {
    if (!mayHaveType(name, row.data_type) || !row.width) refuse('malformed', `the row of ${name} has a wrong type or width`);
    total += rowBytes(row);
  }
  checkLimit(limit, total);
  return Object.fromEntries([...rows].map(([name, row]) => {
    if (row.frame.length > mostChunkBytes(rowBytes(row))) refuse('malformed', `the frame of ${name} is oversized`);
    const bytes = decompressRow(row.frame, rowBytes(row));
    return [name, new (DATA_TYPES.get(row.data_type))(bytes.buffer, bytes.byteOffset, row.width)];
  }));
}
