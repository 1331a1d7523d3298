// Finds an archive's files in a zip (SPEC 7.1). The archive's digests stand in for the zip's CRCs.
import { statSync } from 'node:fs';
import { Readable, pipeline } from 'node:stream';
import { createInflateRaw } from 'node:zlib';
import { Refusal, refuse } from '../refusal.js';
import { ByteReader, filePieces } from './bytes.js';

const [LOCAL, CENTRAL, END, END64, LOCATOR64] = ['0304', '0102', '0506', '0606', '0607']
  .map((kind) => Buffer.from(`504b${kind}`, 'hex'));
const [STORED, DEFLATED] = [0, 8];
const IN_ZIP64 = 0xffffffff;

const startsWith = (bytes, signature) => bytes.subarray(0, 4).equals(signature);
const uint64 = (bytes, at) => Number(bytes.readBigUInt64LE(at));
const damaged = (why) => refuse('malformed', `the zip ${why}`);

/** Returns a function from a file's name in the archive to a ByteReader, or null if it is absent. */
export function openZip(path) {
  const size = statSync(path).size;
  const readAt = (start, length) => {
    if (start < 0 || start + length > size) refuse('truncated', 'the zip points past its end');
    return Buffer.concat([...filePieces(path, start, length)]);
  };
  const start = readAt(0, 4);
  if (!start.equals(LOCAL) && !start.equals(END)) refuse('not-packedfmt', 'not a zip');
  const entries = readEntries(readAt(...findDirectory(readAt, size)));
  const tops = [...entries.keys()].filter((name) => /^[^/]+\/zarr\.json$/.test(name));
  const folder = !entries.has('zarr.json') && tops.length === 1 ? tops[0].replace(/[^/]+$/, '') : '';

  return (name) => {
    const entry = entries.get(folder + name);
    if (!entry) return null;
    if (entry.encrypted) damaged(`has ${name} encrypted`);
    if (entry.method !== STORED && entry.method !== DEFLATED) damaged(`has ${name} in an unknown compression`);
    const local = readAt(entry.offset, 30);
    if (!startsWith(local, LOCAL)) damaged(`has no local header for ${name}`);
    const dataStart = entry.offset + 30 + local.readUInt16LE(26) + local.readUInt16LE(28);
    const pieces = filePieces(path, dataStart, entry.storedSize);
    return new ByteReader(entry.method === STORED ? pieces : inflate(pieces, name));
  };
}

async function* inflate(pieces, name) {
  try {
    // Errors reach the reader of the last stream, so the callback has nothing to do.
    yield* pipeline(Readable.from(pieces), createInflateRaw({ chunkSize: 1 << 16 }), () => {});
  } catch (error) {
    if (!error.code?.startsWith('Z_')) throw error;
    throw new Refusal('checksum-mismatch', `${name} cannot be inflated: ${error.message}`);
  }
}

/** The central directory's offset and size. */
function findDirectory(readAt, size) {
  const tailStart = Math.max(0, size - 22 - 0xffff);
  const tail = readAt(tailStart, size - tailStart);
  // A comment may hold the signature too, so the record's own comment must also end the file.
  const fits = (at) => startsWith(tail.subarray(at), END) && at + 22 + tail.readUInt16LE(at + 20) === tail.length;
  let at = tail.length - 22;
  while (at >= 0 && !fits(at)) at--;
  if (at < 0) refuse('truncated', 'the zip has no central directory');
  const locator = tailStart + at >= 20 && readAt(tailStart + at - 20, 20);
  if (!locator || !startsWith(locator, LOCATOR64)) return [tail.readUInt32LE(at + 16), tail.readUInt32LE(at + 12)];
  const end = readAt(uint64(locator, 8), 56);
  if (!startsWith(end, END64)) damaged('has no Zip64 end record');
  return [uint64(end, 48), uint64(end, 40)];
}

function readEntries(directory) {
  const entries = new Map();
  for (let rest = directory; rest.length; ) {
    if (rest.length < 46 || !startsWith(rest, CENTRAL)) damaged('has a broken central directory');
    const nameEnd = 46 + rest.readUInt16LE(28);
    const extraEnd = nameEnd + rest.readUInt16LE(30);
    // Latin-1 keeps different bytes apart, and all names that matter are ASCII.
    const name = rest.toString('latin1', 46, nameEnd);
    if (entries.has(name)) damaged(`has two entries named ${name}`);
    const [, storedSize, offset] = widen(
      [24, 20, 42].map((at) => rest.readUInt32LE(at)),
      rest.subarray(nameEnd, extraEnd),
    );
    entries.set(name, { encrypted: rest[8] & 1, method: rest.readUInt16LE(10), storedSize, offset });
    rest = rest.subarray(extraEnd + rest.readUInt16LE(32));
  }
  return entries;
}

/** Replaces the numbers that did not fit in 32 bits by those in the Zip64 extra field. */
function widen(numbers, extra) {
  while (extra.length >= 4 && extra.readUInt16LE(0) !== 1) extra = extra.subarray(4 + extra.readUInt16LE(2));
  let at = -4;
  return numbers.map((number) => {
    if (number !== IN_ZIP64) return number;
    at += 8;
    return at + 8 <= extra.length ? uint64(extra, at) : damaged('lacks a Zip64 field');
  });
}
