// Prints, as JSON, Stryker's mutants of the files named, and a copy of each file that records
// which mutants' places are reached.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Instrumenter } from '@stryker-mutator/instrumenter';

const [folder, ...names] = process.argv.slice(2);
const sources = Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
const silent = { info() {}, debug() {}, warn() {}, isDebugEnabled: () => false };
const result = await new Instrumenter(silent).instrument(
  names.map((name) => ({ name, content: sources[name], mutate: true })),
  { plugins: null, excludedMutations: [], ignorers: [] },
);

const offset = (source, { line, column }) =>
  source.split('\n', line).reduce((sum, text) => sum + text.length + 1, column);

const mutants = result.mutants.map(({ id, fileName, location, mutatorName, replacement }) => ({
  number: Number(id),
  file: fileName,
  line: location.start.line + 1,
  start: offset(sources[fileName], location.start),
  end: offset(sources[fileName], location.end),
  // These two may bind more loosely than what they replace.
  replacement: ['LogicalOperator', 'ArrowFunction'].includes(mutatorName) ? `(${replacement})` : replacement,
}));

// Stryker's own switches and counters would make the largest cases many times slower.
const recording = (code) => code
  .replace(/stryMutAct_9fa48\("\d+"\)/g, 'false')
  .replace(/stryCov_9fa48\(("[\d", ]+)\)/g, (_, ids) => `(${ids.replace(/"(\d+)"/g, 'reached[$1] = 1')})`);

const recorded = Object.fromEntries(result.files.map(({ name, content }) => [name, recording(content)]));
console.log(JSON.stringify({ sources, recorded, mutants }));
