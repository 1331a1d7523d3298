// What the features `rewrite` and `or-labels` add to a pack (SPEC 15.1 and 16).
import { checkLimit } from '../limits.js';
import { refuse } from '../refusal.js';

const NUMBER = /^[+-]?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?$/;

/** `context` is a list of constraints, `filters` a list of such lists, and a flag is [name, value]. */
export const noProperties = () => ({ context: [], filters: [], optional: false, weight: null, flags: [] });

export function needFeature(features, feature) {
  if (!features.includes(feature)) refuse('unsupported-feature', `the feature ${feature} is used but not declared`);
}

/** `constraints` are all of the pack's, those of its properties too. */
export function checkFeatures(features, constraints, { context, filters, optional, weight, flags }) {
  if (constraints.some(({ orLabels }) => orLabels)) needFeature(features, 'or-labels');
  const hasProperty = context.length || filters.length || optional || weight !== null || flags.length;
  if (hasProperty || constraints.some(({ kind }) => kind)) needFeature(features, 'rewrite');
  checkLimit('MAX_FILTERS_AND_FLAGS', filters.length + flags.length);
  if (weight !== null && !NUMBER.test(weight)) refuse('bad-weight', 'the weight is no number');
}
