// Decompresses a chunk, which must be one zstd frame of exactly its row (SPEC 7.3).
import zstd from '@bokuweb/zstd-wasm';
import { refuse } from '../refusal.js';

await zstd.init();

const MAGIC = 0xfd2fb528;
const RLE_BLOCK = 1;

export function decompressRow(chunk, size) {
  let row;
  try {
    if (isOneFrame(chunk, size)) row = zstd.decompress(chunk, { defaultHeapSize: size });
  } catch {
    // Whatever stops the decoder is refused below.
  }
  if (row?.length !== size) refuse('malformed', 'a chunk is not one zstd frame of exactly its row');
  return row;
}

/** The decoder would take several frames, and allocate whatever size the first one states. */
function isOneFrame(chunk, size) {
  if (chunk.readUInt32LE(0) !== MAGIC) return false;
  const flags = chunk[4];
  const singleSegment = (flags >> 5) & 1;
  const sizeBytes = [singleSegment, 2, 4, 8][flags >> 6];
  let at = 6 - singleSegment + [0, 1, 2, 4][flags & 3];
  if (sizeBytes) {
    const stated = sizeBytes === 8 ? Number(chunk.readBigUInt64LE(at)) : chunk.readUIntLE(at, sizeBytes);
    if (stated + (sizeBytes === 2 ? 256 : 0) !== size) return false;
  }
  at += sizeBytes;
  for (let last = 0; !last; ) {
    const block = chunk.readUIntLE(at, 3);
    last = block & 1;
    at += 3 + (((block >> 1) & 3) === RLE_BLOCK ? 1 : block >> 3);
  }
  const checksumBytes = flags & 4;
  return at + checksumBytes === chunk.length;
}
