// Tells the forms apart by content (SPEC section 1). Each reader is loaded only when it is needed.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { ByteReader, filePieces } from './bytes.js';

export const isAddress = (rules) => /^grpcs?:\/\//.test(rules);

/** The checked packs at a path or an address. */
export async function* readPacks(rules) {
  if (isAddress(rules)) {
    const { Service } = await import('./service.js');
    const service = new Service(rules);
    try {
      yield* service.packs(await service.describe());
    } finally {
      service.close();
    }
  } else if (statSync(rules).isDirectory()) {
    const { archivePacks } = await import('./archive.js');
    yield* archivePacks((name) => openInFolder(join(rules, name)));
  } else {
    yield* filePacks(rules);
  }
}

async function* filePacks(path) {
  const reader = new ByteReader(filePieces(path));
  try {
    if ((await reader.peek(2)).toString('latin1') === 'PK') {
      const [{ archivePacks }, { openZip }] = await Promise.all([import('./archive.js'), import('./zip.js')]);
      yield* archivePacks(openZip(path));
    } else {
      const { streamPacks } = await import('./stream.js');
      yield* streamPacks(reader);
    }
  } finally {
    await reader.close();
  }
}

function openInFolder(path) {
  try {
    return statSync(path).isFile() ? new ByteReader(filePieces(path)) : null;
  } catch (error) {
    if (error.code === 'ENOENT' || error.code === 'ENOTDIR') return null;
    throw error;
  }
}
