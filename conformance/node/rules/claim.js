// What a client tells a server about one pack (SPEC 13.3).
import { createHash } from 'node:crypto';
import { ALWAYS_COUNTED_CONTEXTS } from '../limits.js';
import { sharedParents } from './parallel.js';
import { Unpacker } from './unpacker.js';

const FIRST_LINES = 1024;
const SAMPLES = 16n;

export function makeClaim(pack, maxSize) {
  const unpacker = new Unpacker(pack, maxSize);
  const hash = createHash('sha256');
  let taken = 0;
  for (const line of unpacker.lines()) {
    hash.update(line);
    if (++taken === FIRST_LINES) break;
  }
  if (pack.length > ALWAYS_COUNTED_CONTEXTS && !sharedParents(pack)) {
    return { count: '', digest: hash.digest() };
  }
  const count = unpacker.count();
  for (let i = 1n; count > FIRST_LINES && i <= SAMPLES; i++) {
    hash.update(unpacker.lines((i * (count - 1n)) / SAMPLES).next().value);
  }
  return { count: String(count), digest: hash.digest() };
}
