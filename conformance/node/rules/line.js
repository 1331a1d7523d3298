// Canonical text (SPEC sections 4, 15.2 and 16).
import { IN } from './selection.js';

const PLAIN = /^[a-z][A-Za-z0-9_]*$/;
const ESCAPED = /[\\'\x00-\x1f\x7f-\x9f\u2028\u2029]/g;

const escape = (c) => (c === '\\' || c === "'" ? `\\${c}` : `\\x${c.charCodeAt(0).toString(16)}\\`);
const quote = (text) => (PLAIN.test(text) ? text : `'${text.replace(ESCAPED, escape)}'`);
const spell = (text, kind) => (kind ? `${kind}(${quote(text)})` : quote(text));

/** Returns a function from a whole selection of this pack to its line. */
export function linePrinter(pack) {
  // Nodes outside the trees get indices after those of the trees.
  const indexOf = new Map(pack.indexOf);
  const index = (node) => indexOf.get(node) ?? indexOf.set(node, indexOf.size).size - 1;
  const prepare = (constraints) =>
    constraints.map(({ label, orLabels, relation, subject, value, kind }) => ({
      label: index(label),
      orLabels: orLabels?.map(index),
      opening: `${quote(relation)}(`,
      subject: index(subject),
      node: typeof value === 'string' ? -1 : index(value),
      closing: typeof value === 'string' ? `,${spell(value, kind)})` : '',
    }));
  const [source, target] = pack.sides.map((side) => prepare(side.constraints));
  const { context, filters, optional, weight, flags } = pack.properties;
  const groups = [['context', prepare(context)], ...filters.map((filter) => ['filter', prepare(filter)])];
  const settings = [
    ...(optional ? ['optional'] : []),
    ...(weight === null ? [] : [`weight(${quote(weight)})`]),
    ...flags.map(([name, value]) => `flag(${quote(name)},${quote(value)})`),
  ].join(',');
  const names = new Array(indexOf.size);

  return ({ state, root }) => {
    let [selected, variables] = [1, 0];
    names.fill('');
    names[root] = 'n(0)';
    const name = (c) => (names[c] ||= state[c] === IN ? `n(${selected++})` : `X${variables++}`);
    const isSelected = (c) => state[c] === IN;
    const triples = (constraints) => {
      let text = '';
      for (const { label, orLabels, opening, subject, node, closing } of constraints) {
        if (!isSelected(label) && !orLabels?.some(isSelected)) continue;
        if (text) text += ',';
        text += opening + name(subject) + (node < 0 ? closing : `,${name(node)})`);
      }
      return text;
    };
    const sides = `[${triples(source)}],[${triples(target)}]`;
    const properties = [];
    for (const [group, constraints] of groups) {
      const text = triples(constraints);
      if (text) properties.push(`${group}([${text}])`);
    }
    if (settings) properties.push(settings);
    return properties.length ? `rule(${sides},[${properties.join(',')}]).\n` : `rule(${sides}).\n`;
  };
}
