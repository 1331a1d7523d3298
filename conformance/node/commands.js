// The commands. Each yields the text for standard output.
import { readPacks } from './read/open.js';
import { Unpacker } from './rules/unpacker.js';

export async function* unpack(rules, { maxSize, skip = 0n, limit }) {
  let left = limit === undefined ? Infinity : Number(limit);
  for await (const pack of readPacks(rules)) {
    if (!left) return;
    const unpacker = new Unpacker(pack, maxSize);
    if (skip && skip >= unpacker.count()) {
      skip -= unpacker.count();
      continue;
    }
    // Lines go in batches, as an asynchronous step for each would cost more than making it.
    let text = '';
    for (const line of unpacker.lines(skip)) {
      text += line;
      if (!--left) return yield text;
      if (text.length < 1 << 16) continue;
      yield text;
      text = '';
    }
    yield text;
    skip = 0n;
  }
}

export async function* count(rules, { maxSize, each }) {
  let total = 0n;
  for await (const pack of readPacks(rules)) {
    const rulesInPack = new Unpacker(pack, maxSize).count();
    if (each) yield `${pack.id}\t${rulesInPack}\n`;
    total += rulesInPack;
  }
  if (!each) yield `${total}\n`;
}

export async function* verify(address, { maxSize }) {
  const [{ Service }, { makeClaim }] = await Promise.all([import('./read/service.js'), import('./rules/claim.js')]);
  const service = new Service(address);
  async function* claims(served) {
    for await (const pack of service.packs(served)) yield makeClaim(pack, maxSize);
  }
  try {
    const served = await service.describe();
    const { agreed, difference } = await service.verify(served, maxSize, claims(served));
    yield `${agreed} of ${served.packCount} packs agree\n`;
    if (difference) {
      yield `pack ${agreed} ("${difference.id}") differs: ${difference.message}\n`;
      process.exitCode = 1;
    }
  } finally {
    service.close();
  }
}
