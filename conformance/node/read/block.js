// Turns an archive's rows into packs (SPEC 7.4, 7.5, 15.4 and 16).
import { isUtf8 } from 'node:buffer';
import { checkLimit } from '../limits.js';
import { refuse } from '../refusal.js';
import { noProperties } from '../rules/features.js';
import { emptySide } from '../rules/pack.js';

const [LABEL_MOVES, SUBJECT_APART, ATOM_VALUE, NODE_VALUE] = [1, 2, 4, 8];
const KINDS = [null, 'type', 'pattern'];
const STRING_END = 0xff;

const broken = (why) => refuse('malformed', `in a block's rows, ${why}`);
const below = (value, stop, what) => (value >= 0 && value < stop ? value : broken(`${what} is out of range`));

function checkPadding(items, start) {
  for (let i = start; i < items.length; i++) if (items[i]) broken('padding is not zero');
}

function decodeStrings(row, checkNumber) {
  const bytes = Buffer.from(row.buffer, row.byteOffset, row.length);
  const strings = [];
  let start = 0;
  for (let end; (end = bytes.indexOf(STRING_END, start)) >= 0; start = end + 1) {
    const text = bytes.toString('utf8', start, end);
    if (text.includes('\ufffd') && !isUtf8(bytes.subarray(start, end))) broken('a string is not UTF-8');
    checkNumber(strings.push(text));
  }
  checkPadding(bytes, start);
  return strings;
}

export function decodeTables(rows) {
  const symbols = decodeStrings(rows.symbols, (number) => checkLimit('MAX_SYMBOLS', number));
  const { terms } = rows;
  const termCount = Math.floor(terms.length / 3);
  for (let at = 0; at < 3 * termCount; at += 3) {
    below(terms[at], symbols.length, "a term's relation");
    const form = below(terms[at + 1], ATOM_VALUE + NODE_VALUE, "a term's form");
    below(terms[at + 2], form >= ATOM_VALUE ? 1 : symbols.length, "a term's atom");
  }
  checkPadding(terms, 3 * termCount);
  return { symbols, terms, termCount };
}

class Row {
  at = 0;

  constructor(name, items) {
    this.name = name;
    this.items = items;
  }

  next() {
    return this.at < this.items.length ? this.items[this.at++] : broken(`${this.name} runs out`);
  }

  nextBelow(stop) {
    return below(this.next(), stop, this.name);
  }
}

/** Decodes the whole block at once, as a fault at a row's end casts doubt on all its packs. */
export function decodeBlock({ ids: idRow, ...numbers }, packCount, tables) {
  const ids = decodeStrings(idRow, (number) => number > packCount && broken('there are more ids than packs'));
  if (ids.length < packCount) broken('there are fewer ids than packs');
  const rows = Object.fromEntries(Object.entries(numbers).map(([name, items]) => [name, new Row(name, items)]));
  let [contextTotal, constraintTotal] = [0, 0];
  const countConstraints = (count) => checkLimit('MAX_BLOCK_CONSTRAINTS', (constraintTotal += count));
  const packs = ids.map((id) => {
    const [n, r, s, t] = [0, 1, 2, 3].map(() => rows.sizes.nextBelow(Infinity));
    checkLimit('MAX_BLOCK_CONTEXTS', (contextTotal += n));
    countConstraints(s + t);
    const contexts = [];
    for (let i = 0, context = -1; i < n; i++) {
      context += 1 + rows.contexts.nextBelow(Infinity);
      contexts.push(below(context, 2 ** 32, 'a context'));
    }
    const [source, target] = decodeTrees(rows.links, contexts);
    const roots = [];
    for (let i = 0, previous = -1; i < r; i++) {
      const index = rows.roots.nextBelow(n);
      if (index <= previous) broken('roots do not ascend');
      roots.push(contexts[index]);
      previous = index;
    }
    source.constraints = decodeConstraints(rows, s, contexts, tables);
    target.constraints = decodeConstraints(rows, t, contexts, tables);
    const stored = source.constraints.concat(target.constraints);
    if (rows.or_labels) addOrLabels(rows.or_labels, stored, contexts, countConstraints);
    const properties = rows.rewrite ? decodeRewrite(rows.rewrite, stored, source, tables) : noProperties();
    return { id, source, target, roots, properties };
  });
  for (const row of Object.values(rows)) checkPadding(row.items, row.at);
  return packs;
}

function decodeTrees(row, contexts) {
  const sides = [emptySide(), emptySide()];
  const start = row.at;
  for (let i = 0; i < contexts.length; i++) {
    for (let s = 0; s < 2; s++) {
      const link = row.next();
      if (link === 0) continue;
      sides[s].parents.push(contexts[i]);
      if (link === 1) continue;
      const parent = below(i - Math.floor(link / 2), contexts.length, 'a link');
      if (!row.items[start + 2 * parent + s]) broken('a parent is not in the tree');
      sides[s].edges.push(contexts[parent], contexts[i], link & 1);
    }
  }
  return sides;
}

function decodeConstraints(rows, count, contexts, { symbols, terms, termCount }) {
  const context = (index) => contexts[below(index, contexts.length, 'a label or node')];
  const constraints = [];
  for (let i = 0, label = 0; i < count; i++) {
    const at = 3 * rows.constraints.nextBelow(termCount);
    const form = terms[at + 1];
    if (form & LABEL_MOVES) label += rows.labels.next();
    const subject = context(form & SUBJECT_APART ? label + rows.nodes.next() : label);
    const value = form & NODE_VALUE
      ? context(label + rows.nodes.next())
      : symbols[form & ATOM_VALUE ? rows.atoms.nextBelow(symbols.length) : terms[at + 2]];
    constraints.push({ label: context(label), orLabels: null, relation: symbols[terms[at]], subject, value, kind: '' });
  }
  return constraints;
}

/** Yields `count` of the items after the place `start`, each given by the gap before it. */
function* pick(row, count, items, start = -1) {
  for (let i = 0, place = start; i < count; i++) {
    place += 1 + row.nextBelow(items.length - place - 1);
    yield items[place];
  }
}

function addOrLabels(row, stored, contexts, countConstraints) {
  let indexOf;
  for (const constraint of pick(row, row.nextBelow(Infinity), stored)) {
    indexOf ??= new Map(contexts.map((context, i) => [context, i]));
    const count = row.nextBelow(Infinity) || broken('a label gains no context');
    countConstraints(count);
    constraint.orLabels = [...pick(row, count, contexts, indexOf.get(constraint.label))];
  }
}

/** Returns the properties, whose constraints it takes off the end of the source's. */
function decodeRewrite(row, stored, source, { symbols }) {
  const optional = row.nextBelow(2) === 1;
  const weight = symbols[row.nextBelow(symbols.length + 1) - 1] ?? null;
  const [c, f, g, v] = [0, 1, 2, 3].map(() => row.nextBelow(Infinity));
  checkLimit('MAX_FILTERS_AND_FLAGS', f + g);
  const lengths = [c, ...Array.from({ length: f }, () => row.nextBelow(Infinity))];
  const symbol = () => symbols[row.nextBelow(symbols.length)];
  const flags = Array.from({ length: g }, () => [symbol(), symbol()]);
  for (const constraint of pick(row, v, stored)) {
    if (typeof constraint.value !== 'string') broken('a node is marked as a type or pattern');
    constraint.kind = KINDS[row.next()] ?? broken('a mark is neither type nor pattern');
  }
  let at = source.constraints.length - lengths.reduce((sum, length) => sum + length);
  if (at < 0) broken("the context and filters do not fit in the source's constraints");
  source.constraints.length = at;
  const [context, ...filters] = lengths.map((length) => stored.slice(at, (at += length)));
  return { context, filters, optional, weight, flags };
}
