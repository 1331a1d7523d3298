// Versions and features (SPEC section 9).
import { refuse } from '../refusal.js';

export function checkHeader({ version, features }) {
  if (version !== 1) refuse('unsupported-version', `the version is ${version}, not 1`);
  if (features.length) refuse('unsupported-feature', `features needed: ${features.join(', ')}`);
}
