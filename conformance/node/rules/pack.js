// Checks a pack (SPEC 2.4) and puts it in the shape that unpacking needs.
//
// Readers give { id, source, target, roots, properties }. A side is { parents, edges, constraints }:
// the parent of each statement, flat triples of parent, dependent and obligatory (0 or 1), and objects
// { label, orLabels, relation, subject, value, kind }. A value is a number for a node, or else a
// string, whose `kind` is 'type', 'pattern' or '' for an atom. `orLabels` is null, or lists the
// label's other contexts, each once.
import { LIMITS, checkLimit } from '../limits.js';
import { Refusal, refuse } from '../refusal.js';
import { checkFeatures } from './features.js';

export const ABSENT = -2;
export const TOP = -1;

export const emptySide = () => ({ parents: [], edges: [], constraints: [] });

/** In the result, a context is its index among the trees' contexts in ascending order. */
export function checkPack(raw, features) {
  if (/[\x00-\x1f\x7f-\x9f]/.test(raw.id)) refuse('bad-id', 'an id has a control character');
  try {
    return build(raw, features);
  } catch (error) {
    if (error instanceof Refusal) error.message = `pack "${raw.id.slice(0, 80)}": ${error.message}`;
    throw error;
  }
}

function build({ id, source, target, roots, properties }, features) {
  if (!source.parents.length) refuse('empty-source', 'the source has no relation statement');
  const sides = [source, target];
  const owned = [source.constraints.concat(properties.context, properties.filters.flat()), target.constraints];
  const constraints = owned[0].concat(owned[1]);
  checkFeatures(features, constraints, properties);
  checkSizes([id, properties.weight ?? '', ...properties.flags.flat()], constraints);
  const indexOf = indexContexts(sides);
  const trees = sides.filter((side) => side.parents.length).map((side) => buildTree(side, indexOf));
  owned.forEach((list, s) => {
    const checkLabel = (label) => {
      if ((trees[s]?.parent[indexOf.get(label)] ?? ABSENT) === ABSENT) {
        refuse('label-outside-tree', `the label A${label} is not in its side's tree`);
      }
    };
    for (const { label, orLabels } of list) {
      checkLabel(label);
      orLabels?.forEach(checkLabel);
    }
  });
  const all = [...indexOf.values()];
  const shared = all.map((c) => trees.every((tree) => tree.parent[c] !== ABSENT));
  const sized = all.map((c) => (trees.some((tree) => tree.obligatory[c]) ? 0 : 1));
  const listed = new Set();
  for (const root of roots) {
    if (!shared[indexOf.get(root)]) refuse('root-not-shared', `the root A${root} is not shared`);
    listed.add(indexOf.get(root));
  }
  return {
    id, sides, properties, indexOf, trees, shared, sized,
    length: all.length,
    roots: all.filter((c) => (listed.size ? listed.has(c) : shared[c])),
    ...findNeeds(trees, all),
  };
}

function checkSizes(strings, constraints) {
  checkLimit('MAX_CONSTRAINTS', constraints.reduce((sum, { orLabels }) => sum + 1 + (orLabels?.length ?? 0), 0));
  const total = (measure) => {
    let sum = 0;
    for (const text of strings) sum += measure(text);
    for (const { relation, value } of constraints) {
      sum += measure(relation) + (typeof value === 'string' ? measure(value) : 0);
    }
    return sum;
  };
  // A UTF-16 unit takes one to three bytes, so the lengths nearly always settle it.
  const units = total((text) => text.length);
  checkLimit('MAX_STRING_BYTES', units);
  if (3 * units > LIMITS.MAX_STRING_BYTES) checkLimit('MAX_STRING_BYTES', total(Buffer.byteLength));
}

function indexContexts(sides) {
  const contexts = new Set();
  const add = (context) => checkLimit('MAX_CONTEXTS', contexts.add(context).size);
  for (const { parents, edges } of sides) {
    parents.forEach(add);
    for (let i = 1; i < edges.length; i += 3) add(edges[i]);
  }
  return new Map([...contexts].sort((a, b) => a - b).map((context, i) => [context, i]));
}

/** `order` is a preorder, so the subtree at c is the `extent[c]` items from `place[c]` on. */
function buildTree({ parents, edges }, indexOf) {
  const filled = (value) => new Array(indexOf.size).fill(value);
  const [parent, obligatory, children] = [filled(ABSENT), filled(0), filled(null)];
  for (const context of parents) {
    const c = indexOf.get(context);
    if (children[c]) refuse('duplicate-statement', `A${context} has two statements`);
    children[c] = [];
    parent[c] = TOP;
  }
  for (let i = 0; i < edges.length; i += 3) {
    const d = indexOf.get(edges[i + 1]);
    if (parent[d] >= 0) refuse('duplicate-dependent', `A${edges[i + 1]} is a dependent twice`);
    parent[d] = indexOf.get(edges[i]);
    obligatory[d] = edges[i + 2];
    children[parent[d]].push(d);
  }
  const stack = [...indexOf.values()].filter((c) => parent[c] === TOP);
  if (stack.length > 1) refuse('multiple-tops', 'a side is several trees');
  const [order, place, extent] = [[], filled(0), filled(1)];
  while (stack.length) {
    const c = stack.pop();
    place[c] = order.push(c) - 1;
    if (children[c]) for (const d of children[c]) stack.push(d);
  }
  // Every member but the top has a parent, so one that the top does not reach hangs from a cycle.
  if (order.length !== parent.filter((p) => p !== ABSENT).length) {
    refuse('cycle', 'a context is its own ancestor');
  }
  for (let i = order.length - 1; i > 0; i--) extent[parent[order[i]]] += extent[order[i]];
  return { parent, obligatory, order, place, extent };
}

/** The needs of SPEC 3.2, with the edges above the root still in: see `Selection`. */
function findNeeds(trees, all) {
  const needs = all.map(() => []);
  const neededBy = all.map(() => []);
  const add = (c, other) => {
    needs[c].push(other);
    neededBy[other].push(c);
  };
  for (const { parent, obligatory, order } of trees) {
    for (const d of order.slice(1)) {
      add(d, parent[d]);
      if (obligatory[d]) add(parent[d], d);
    }
  }
  return { needs, neededBy };
}
