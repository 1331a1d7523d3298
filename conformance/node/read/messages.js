// The messages of rules.proto.
import { LIMITS, checkLimit } from '../limits.js';
import { refuse } from '../refusal.js';
import { checkPack, emptySide } from '../rules/pack.js';
import { bytesTag, varintTag } from './wire.js';

export const emptyHeader = () => ({ version: 0, features: [] });

export function mergeHeader(wire, header) {
  // Options mean nothing to a reader, but their strings must still be UTF-8.
  const checkString = (entry) => entry.string();
  wire.read({
    [varintTag(1)]: () => (header.version = wire.uint32()),
    [bytesTag(2)]: () => header.features.push(wire.string()),
    [bytesTag(3)]: () => wire.message().read({ [bytesTag(1)]: checkString, [bytesTag(2)]: checkString }),
  });
  return header;
}

/** Decodes one pack at a time, as a whole batch of objects could be many times its bytes. */
export function* decodeBatch(wire) {
  while (wire.more) {
    const tag = wire.tag();
    if (tag === bytesTag(1)) yield decodePack(wire.message());
    else wire.skip(tag);
  }
}

export function decodePack(wire) {
  const pack = { id: '', source: emptySide(), target: emptySide(), roots: new Set() };
  while (wire.more) {
    const tag = wire.tag();
    if (tag === bytesTag(1)) pack.id = wire.string();
    else if (tag === bytesTag(2)) mergeSide(wire.message(), pack.source);
    else if (tag === bytesTag(3)) mergeSide(wire.message(), pack.target);
    else if (tag === varintTag(4) || tag === bytesTag(4)) wire.uint32s(tag, (root) => addRoot(pack, root));
    else wire.skip(tag);
  }
  return checkPack(pack);
}

// A list that is longer than MAX_CONTEXTS already holds a fault, which `checkPack` will name.
// Dropping the rest keeps memory bounded.
const hasRoom = (length) => length <= LIMITS.MAX_CONTEXTS;

function addRoot({ roots }, root) {
  if (hasRoom(roots.size)) roots.add(root);
}

function mergeSide(wire, side) {
  while (wire.more) {
    const tag = wire.tag();
    if (tag === bytesTag(1) && hasRoom(side.parents.length)) addStatement(wire.message(), side);
    else if (tag === bytesTag(2)) {
      checkLimit('MAX_CONSTRAINTS', side.constraints.push(decodeConstraint(wire.message())));
    } else wire.skip(tag);
  }
}

function addStatement(wire, { parents, edges }) {
  const first = edges.length;
  let parent = 0;
  const adder = (obligatory) => (d) => hasRoom(edges.length / 3) && edges.push(0, d, obligatory);
  while (wire.more) {
    const tag = wire.tag();
    if (tag === varintTag(1)) parent = wire.uint32();
    else if (tag === varintTag(2) || tag === bytesTag(2)) wire.uint32s(tag, adder(0));
    else if (tag === varintTag(3) || tag === bytesTag(3)) wire.uint32s(tag, adder(1));
    else wire.skip(tag);
  }
  // The parent may come after its dependents.
  for (let i = first; i < edges.length; i += 3) edges[i] = parent;
  parents.push(parent);
}

function decodeConstraint(wire) {
  const constraint = { label: 0, relation: '', subject: 0, value: null };
  while (wire.more) {
    const tag = wire.tag();
    if (tag === varintTag(1)) constraint.label = wire.uint32();
    else if (tag === bytesTag(2)) constraint.relation = wire.string();
    else if (tag === varintTag(3)) constraint.subject = wire.uint32();
    else if (tag === varintTag(4)) constraint.value = wire.uint32();
    else if (tag === bytesTag(5)) constraint.value = wire.string();
    else wire.skip(tag);
  }
  if (constraint.value === null) refuse('missing-value', 'a constraint has neither node nor atom');
  return constraint;
}
