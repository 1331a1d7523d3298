// The limits of SPEC section 8.
import { refuse } from './refusal.js';

export const LIMITS = {
  MAX_CONTEXTS: 8192,
  MAX_CONSTRAINTS: 2 ** 21,
  MAX_STRING_BYTES: 2 ** 25,
  MAX_FILTERS_AND_FLAGS: 2 ** 16,
  MAX_FRAME_BYTES: 2 ** 27,
  MAX_METADATA_BYTES: 2 ** 24,
  MAX_TABLE_BYTES: 2 ** 26,
  MAX_SYMBOLS: 2 ** 23,
  MAX_BLOCK_BYTES: 2 ** 27,
  MAX_BLOCK_PACKS: 2 ** 16,
  MAX_BLOCK_CONTEXTS: 2 ** 23,
  MAX_BLOCK_CONSTRAINTS: 2 ** 22,
};

export const ALWAYS_COUNTED_CONTEXTS = 24;

export function checkLimit(name, value) {
  if (value > LIMITS[name]) refuse('limit-exceeded', `past ${name}, which is ${LIMITS[name]}`);
}
