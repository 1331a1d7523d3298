// The archive form (SPEC section 7), read from front to back with one block in memory.
import { LIMITS, checkLimit } from '../limits.js';
import { refuse } from '../refusal.js';
import { checkPack } from '../rules/pack.js';
import { decodeBlock, decodeTables } from './block.js';
import { DATA_TYPES, TABLES, digest, mostChunkBytes, parseDescription, parseManifest, rowBytes } from './metadata.js';
import { decompressRow } from './zstd.js';

/** `open` maps a file's name in the archive to a ByteReader, or to null if it is absent. */
export async function* archivePacks(open) {
  const manifest = open('zarr.json') ?? refuse('not-packedfmt', 'there is no manifest');
  const need = (name) => open(name) ?? refuse('missing-file', `${name} is absent`);
  const { features, segments } = parseManifest(await readMetadata(manifest));
  for (const segment of segments) yield* segmentPacks(need, segment, features);
}

async function readMetadata(reader) {
  const bytes = await reader.read(LIMITS.MAX_METADATA_BYTES + 1);
  await reader.close();
  checkLimit('MAX_METADATA_BYTES', bytes.length);
  return bytes;
}

async function* segmentPacks(need, segment, features) {
  const description = await readMetadata(need(`${segment.name}/zarr.json`));
  const { blocks, arrays, blockArrays } = parseDescription(description, segment);
  const shards = {};
  const readRows = async (names, row) => {
    const rows = {};
    for (const name of names) {
      const path = `${segment.name}/${name}/c.0.0`;
      rows[name] = await readRow((shards[name] ??= need(path)), path, arrays[name], row);
    }
    return rows;
  };
  try {
    const tables = decodeTables(await readRows(TABLES, 0));
    for (const [row, packCount] of blocks.entries()) {
      const packs = decodeBlock(await readRows(blockArrays, row), packCount, tables);
      for (const pack of packs) yield checkPack(pack, features);
    }
  } finally {
    for (const shard of Object.values(shards)) await shard.close();
  }
}

async function readRow(shard, path, array, row) {
  const [size, expected] = array.chunks[row];
  const n = rowBytes(array);
  if (size > mostChunkBytes(n)) refuse('malformed', `chunk ${row} of ${path} is oversized`);
  const chunk = await shard.read(size);
  if (chunk.length < size) refuse('truncated', `${path} ends before chunk ${row} does`);
  if (digest(chunk) !== expected) refuse('checksum-mismatch', `the digest of chunk ${row} of ${path} fails`);
  const bytes = decompressRow(chunk, n);
  return new (DATA_TYPES.get(array.data_type))(bytes.buffer, bytes.byteOffset, array.width);
}
