// Canonical text (SPEC section 4).
import { IN } from './selection.js';

const PLAIN = /^[a-z][A-Za-z0-9_]*$/;
const ESCAPED = /[\\'\x00-\x1f\x7f-\x9f\u2028\u2029]/g;

const escape = (c) => (c === '\\' || c === "'" ? `\\${c}` : `\\x${c.charCodeAt(0).toString(16)}\\`);
const quote = (text) => (PLAIN.test(text) ? text : `'${text.replace(ESCAPED, escape)}'`);

/** Returns a function from a whole selection of this pack to its line. */
export function linePrinter(pack) {
  // Nodes outside the trees get indices after those of the trees.
  const indexOf = new Map(pack.indexOf);
  const index = (node) => indexOf.get(node) ?? indexOf.set(node, indexOf.size).size - 1;
  const [source, target] = pack.sides.map((side) =>
    side.constraints.map(({ label, relation, subject, value }) => ({
      label: index(label),
      opening: `${quote(relation)}(`,
      subject: index(subject),
      node: typeof value === 'string' ? -1 : index(value),
      closing: typeof value === 'string' ? `,${quote(value)})` : '',
    })));
  const names = new Array(indexOf.size);

  return ({ state, root }) => {
    let [selected, variables] = [1, 0];
    names.fill('');
    names[root] = 'n(0)';
    const name = (c) => (names[c] ||= state[c] === IN ? `n(${selected++})` : `X${variables++}`);
    const triples = (constraints) => {
      let text = '';
      for (const { label, opening, subject, node, closing } of constraints) {
        if (state[label] !== IN) continue;
        if (text) text += ',';
        text += opening + name(subject) + (node < 0 ? closing : `,${name(node)})`);
      }
      return text;
    };
    return `rule([${triples(source)}],[${triples(target)}]).\n`;
  };
}
