// An archive's manifest and descriptions (SPEC 7.2).
import { createHash } from 'node:crypto';
import { checkLimit } from '../limits.js';
import { refuse } from '../refusal.js';
import { checkHeader } from './header.js';
import { parseLoosely, parseStrictly } from './json.js';

export const TABLES = ['symbols', 'terms'];
export const BLOCK_ARRAYS = [
  'ids', 'sizes', 'contexts', 'links', 'roots', 'constraints', 'labels', 'nodes', 'atoms',
];
export const FEATURE_ARRAYS = ['rewrite', 'or_labels'];
export const DATA_TYPES = new Map([
  ['uint8', Uint8Array], ['int8', Int8Array], ['uint16', Uint16Array],
  ['int16', Int16Array], ['uint32', Uint32Array], ['int32', Int32Array],
]);
const CHECKSUM_BYTES = 49;

export const digest = (bytes) => createHash('sha256').update(bytes).digest('hex').slice(0, 32);

const isString = (value) => typeof value === 'string';
const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const isNumber = (value) => Number.isSafeInteger(value) && value >= 1;
const isDigest = (value) => isString(value) && /^[0-9a-f]{32}$/.test(value);
const isListOf = (value, test) => Array.isArray(value) && value.every(test);
const isText = (value) => isString(value) && value.isWellFormed();
const isTexts = (value) => isListOf(value, isText);
const isNamed = (value, test) => Array.isArray(value) && value.length === 2 && isText(value[0]) && test(value[1]);

function expect(holds, member) {
  if (!holds) refuse('malformed', `"${member}" is absent or wrong in a zarr.json`);
}

function unwrap(json) {
  expect(json?.zarr_format === 3, 'zarr_format');
  expect(json.node_type === 'group', 'node_type');
  expect(isObject(json.attributes?.packedfmt), 'packedfmt');
  return json.attributes.packedfmt;
}

/** Returns { features, segments }, with each segment as { name, packs }. */
export function parseManifest(bytes) {
  // The header comes before the checksum, since a later version may be summed differently.
  const loose = parseLoosely(bytes);
  if (loose !== undefined) {
    const { magic, version = 0, features } = loose?.attributes?.packedfmt ?? {};
    if (magic !== 'packedfmt archive') refuse('not-packedfmt', 'the manifest lacks the magic');
    if (typeof version === 'number') {
      checkHeader({ version, features: isListOf(features, isString) ? features : [] });
    }
  }
  const ending = `,"checksum":"${digest(bytes.subarray(0, -CHECKSUM_BYTES))}"}}}`;
  if (bytes.subarray(-CHECKSUM_BYTES).toString('latin1') !== ending) {
    refuse('checksum-mismatch', "the manifest's checksum fails");
  }
  const { version, features, options, segments, checksum, types = [], tables = [] } = unwrap(parseStrictly(bytes));
  expect(version === 1, 'version');
  expect(isListOf(features, isString), 'features');
  expect(isObject(options) && Object.values(options).every(isString), 'options');
  expect(isListOf(segments, (segment) => isDigest(segment?.name) && isNumber(segment.packs)), 'segments');
  expect(isDigest(checksum), 'checksum');
  expect(isListOf(types, (type) => isNamed(type, isTexts)), 'types');
  expect(isListOf(tables, (table) => isNamed(table, (rows) => isListOf(rows, isTexts))), 'tables');
  checkHeader({ version, features, types, tables });
  return { features, segments };
}

/** Returns { blocks, arrays, blockArrays }, the last being the names of those with a row for each block. */
export function parseDescription(bytes, { name, packs }) {
  if (digest(bytes) !== name) refuse('checksum-mismatch', `the digest of ${name}/zarr.json fails`);
  const { blocks, arrays } = unwrap(parseStrictly(bytes));
  expect(isListOf(blocks, isNumber), 'blocks');
  for (const block of blocks) checkLimit('MAX_BLOCK_PACKS', block);
  expect(blocks.reduce((sum, block) => sum + block, 0) === packs, 'blocks');
  for (const array of TABLES) checkArray(array, arrays?.[array], 1);
  const blockArrays = [...BLOCK_ARRAYS, ...FEATURE_ARRAYS.filter((array) => array in arrays)];
  for (const array of blockArrays) checkArray(array, arrays[array], blocks.length);
  const bytesIn = (names) => names.reduce((sum, array) => sum + rowBytes(arrays[array]), 0);
  checkLimit('MAX_TABLE_BYTES', bytesIn(TABLES));
  checkLimit('MAX_BLOCK_BYTES', bytesIn(blockArrays));
  return { blocks, arrays, blockArrays };
}

export const rowBytes = (array) => array.width * DATA_TYPES.get(array.data_type).BYTES_PER_ELEMENT;

export const mostChunkBytes = (size) => size + Math.floor(size / 64) + 1024;

export const mayHaveType = (name, type) => (name === 'symbols' || name === 'ids' ? type === 'uint8' : DATA_TYPES.has(type));

function checkArray(name, array, rows) {
  expect(isObject(array), name);
  expect(mayHaveType(name, array.data_type), `${name}.data_type`);
  expect(isNumber(array.width), `${name}.width`);
  expect(isDigest(array.metadata), `${name}.metadata`);
  const isChunk = (chunk) => Array.isArray(chunk) && chunk.length === 2 && isNumber(chunk[0]) && isDigest(chunk[1]);
  expect(isListOf(array.chunks, isChunk) && array.chunks.length === rows, `${name}.chunks`);
}
