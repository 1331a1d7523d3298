// Versions and features (SPEC section 9), and the types and tables of `rewrite` (15.1).
import { refuse } from '../refusal.js';
import { needFeature } from '../rules/features.js';

const FEATURES = ['or-labels', 'rewrite'];

/** `types` and `tables` hold [name, list] pairs. */
export function checkHeader({ version, features, types = [], tables = [] }) {
  if (version !== 1) refuse('unsupported-version', `the version is ${version}, not 1`);
  const lacking = features.filter((feature) => !FEATURES.includes(feature));
  if (lacking.length) refuse('unsupported-feature', `features needed: ${lacking.join(', ')}`);
  if (types.length || tables.length) needFeature(features, 'rewrite');
  const declared = new Set();
  for (const [name, supertypes] of types) {
    if (declared.has(name)) refuse('bad-hierarchy', `the type "${name}" is declared twice`);
    if (!supertypes.every((supertype) => declared.has(supertype))) {
      refuse('bad-hierarchy', `a supertype of "${name}" is not declared before it`);
    }
    declared.add(name);
  }
  if (new Set(tables.map(([name]) => name)).size < tables.length) refuse('bad-hierarchy', 'two tables have one name');
}
