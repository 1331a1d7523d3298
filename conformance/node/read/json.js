// JSON with the extra rules of SPEC 7.2, which JSON.parse cannot see.
import { isUtf8 } from 'node:buffer';
import { refuse } from '../refusal.js';

const TOKEN = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]|-?\d[\d.eE+-]*/g;

/** Returns undefined for bytes that are not JSON. */
export function parseLoosely(bytes) {
  try {
    return isUtf8(bytes) ? JSON.parse(bytes.toString()) : undefined;
  } catch {
    return undefined;
  }
}

/** A number that is not plain digits becomes null, and so fails only where a number is needed. */
export function parseStrictly(bytes) {
  if (parseLoosely(bytes) === undefined) refuse('malformed', 'a zarr.json is not JSON in UTF-8');
  const objects = [];
  return JSON.parse(bytes.toString().replace(TOKEN, (token, string, colon) => {
    if (token === '{') objects.push(new Set());
    else if (token === '}') objects.pop();
    else if (colon) {
      const key = JSON.parse(string);
      if (objects.at(-1).has(key)) refuse('malformed', `the JSON key ${string} is repeated`);
      objects.at(-1).add(key);
    } else if (!string && /\D/.test(token)) return 'null';
    return token;
  }));
}
