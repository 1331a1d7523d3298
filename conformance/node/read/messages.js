// The messages of rules.proto.
import { LIMITS, checkLimit } from '../limits.js';
import { refuse } from '../refusal.js';
import { noProperties } from '../rules/features.js';
import { checkPack, emptySide } from '../rules/pack.js';
import { bytesTag, varintTag } from './wire.js';

export const emptyHeader = () => ({ version: 0, features: [], types: [], tables: [] });

export function mergeHeader(wire, header) {
  // Options mean nothing to a reader, but their strings must still be UTF-8.
  const checkString = (entry) => entry.string();
  wire.read({
    [varintTag(1)]: () => (header.version = wire.uint32()),
    [bytesTag(2)]: () => header.features.push(wire.string()),
    [bytesTag(3)]: () => wire.message().read({ [bytesTag(1)]: checkString, [bytesTag(2)]: checkString }),
    [bytesTag(4)]: () => header.types.push(decodeNamedList(wire.message(), (type) => type.string())),
    [bytesTag(5)]: () => header.tables.push(decodeNamedList(wire.message(), (table) => decodeRow(table.message()))),
  });
  return header;
}

/** A TypeDeclaration or a Table, as [name, items]. */
function decodeNamedList(wire, decodeItem) {
  let name = '';
  const items = [];
  wire.read({ [bytesTag(1)]: () => (name = wire.string()), [bytesTag(2)]: () => items.push(decodeItem(wire)) });
  return [name, items];
}

function decodeRow(wire) {
  const cells = [];
  wire.read({ [bytesTag(1)]: () => cells.push(wire.string()) });
  return cells;
}

/** Decodes one pack at a time, as a whole batch of objects could be many times its bytes. */
export function* decodeBatch(wire, features) {
  while (wire.more) {
    const tag = wire.tag();
    if (tag === bytesTag(1)) yield decodePack(wire.message(), features);
    else wire.skip(tag);
  }
}

export function decodePack(wire, features) {
  const properties = noProperties();
  const { context, filters, flags } = properties;
  const pack = { id: '', source: emptySide(), target: emptySide(), roots: new Set(), properties };
  // Counting as they come keeps memory bounded.
  let total = 0;
  const addConstraint = (message, list) => {
    const constraint = decodeConstraint(message);
    checkLimit('MAX_CONSTRAINTS', (total += 1 + (constraint.orLabels?.length ?? 0)));
    list.push(constraint);
  };
  while (wire.more) {
    const tag = wire.tag();
    if (tag === bytesTag(1)) pack.id = wire.string();
    else if (tag === bytesTag(2)) mergeSide(wire.message(), pack.source, addConstraint);
    else if (tag === bytesTag(3)) mergeSide(wire.message(), pack.target, addConstraint);
    else if (tag === varintTag(4) || tag === bytesTag(4)) wire.uint32s(tag, (root) => addRoot(pack, root));
    else if (tag === bytesTag(5)) addConstraint(wire.message(), context);
    else if (tag === bytesTag(6)) filters.push(decodeFilter(wire.message(), addConstraint));
    else if (tag === varintTag(7)) properties.optional = wire.varint() !== 0;
    else if (tag === bytesTag(8)) properties.weight = wire.string();
    else if (tag === bytesTag(9)) flags.push(decodeFlag(wire.message()));
    else wire.skip(tag);
    checkLimit('MAX_FILTERS_AND_FLAGS', filters.length + flags.length);
  }
  return checkPack(pack, features);
}

function decodeFilter(wire, addConstraint) {
  const filter = [];
  wire.read({ [bytesTag(1)]: () => addConstraint(wire.message(), filter) });
  return filter;
}

function decodeFlag(wire) {
  const flag = ['', ''];
  wire.read({ [bytesTag(1)]: () => (flag[0] = wire.string()), [bytesTag(2)]: () => (flag[1] = wire.string()) });
  return flag;
}

// A list that is longer than MAX_CONTEXTS already holds a fault, which `checkPack` will name.
// Dropping the rest keeps memory bounded.
const hasRoom = (length) => length <= LIMITS.MAX_CONTEXTS;

function addRoot({ roots }, root) {
  if (hasRoom(roots.size)) roots.add(root);
}

function mergeSide(wire, side, addConstraint) {
  while (wire.more) {
    const tag = wire.tag();
    if (tag === bytesTag(1) && hasRoom(side.parents.length)) addStatement(wire.message(), side);
    else if (tag === bytesTag(2)) addConstraint(wire.message(), side.constraints);
    else wire.skip(tag);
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

const STRING_KINDS = new Map([[bytesTag(5), ''], [bytesTag(7), 'type'], [bytesTag(8), 'pattern']]);

function decodeConstraint(wire) {
  const constraint = { label: 0, orLabels: null, relation: '', subject: 0, value: null, kind: '' };
  let others = null;
  while (wire.more) {
    const tag = wire.tag();
    if (tag === varintTag(1)) constraint.label = wire.uint32();
    else if (tag === bytesTag(2)) constraint.relation = wire.string();
    else if (tag === varintTag(3)) constraint.subject = wire.uint32();
    else if (tag === varintTag(4)) [constraint.value, constraint.kind] = [wire.uint32(), ''];
    else if (STRING_KINDS.has(tag)) [constraint.value, constraint.kind] = [wire.string(), STRING_KINDS.get(tag)];
    else if (tag === varintTag(6) || tag === bytesTag(6)) {
      wire.uint32s(tag, (label) => hasRoom((others ??= new Set()).size) && others.add(label));
    } else wire.skip(tag);
  }
  if (constraint.value === null) refuse('missing-value', 'a constraint has no value');
  if (others) constraint.orLabels = [...others].filter((label) => label !== constraint.label);
  return constraint;
}
