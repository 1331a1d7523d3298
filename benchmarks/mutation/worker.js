// Runs the Node reader, with one mutant or none, on many calls in one process.
// Each request and each answer is a line of JSON. See worker.py for the other end.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { posix } from 'node:path';

const [folder, setupPath, progressPath] = process.argv.slice(2);
const { sources, recorded, mutantCount, calls } = JSON.parse(fs.readFileSync(setupPath));
const progress = fs.openSync(progressPath, 'w');
const reached = new Uint8Array(mutantCount);
const AsyncFunction = (async () => {}).constructor;

// A mutant that leaves files open must not make a later call fail.
const opened = new Set();
const zstd = createRequire(`${folder}/`)('@bokuweb/zstd-wasm');
let started;
const libraries = {
  'node:fs': {
    ...fs,
    openSync(...args) {
      const fd = fs.openSync(...args);
      opened.add(fd);
      return fd;
    },
    closeSync: (fd) => opened.delete(fd) && fs.closeSync(fd),
  },
  '@bokuweb/zstd-wasm': { default: { ...zstd, init: () => (started ??= zstd.init()) } },
};

/** A module as a function, since Node never forgets a module that it has imported. */
function compile(source) {
  const exported = [];
  const body = source
    .replace(/^#!.*/m, '')
    .replace(/^import (\w+) from/gm, 'import { default: $1 } from')
    .replace(/^import (\{[^}]*\}) from (.*);/gm, (_, names, path) => `const ${names.replaceAll(' as ', ': ')} = await load(${path});`)
    .replace(/\bimport\(/g, 'load(')
    .replace(/^export ((?:async )?(?:function\*?|class|const) (\w+))/gm, (_, rest, name) => exported.push(name) && rest);
  return new AsyncFunction('load', 'process', 'console', 'reached', `'use strict';${body}\nreturn { ${exported} };`);
}

const compileAll = (texts) => Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, compile(text)]));
const plain = compileAll(sources);
let recording;

/** One run of cli.js. `loaded` keeps the other modules from one run to the next. */
async function run(modules, loaded, { words, room }) {
  const stdout = [];
  let [size, stderr] = [0, ''];
  const write = (text, done) => {
    stdout.push(Buffer.from(text));
    if ((size += stdout.at(-1).length) > room) throw new Error('endless output');
    done();
  };
  const own = { argv: ['node', 'cli.js', ...words], exitCode: 0, stdout: { write, on() {} } };
  const ownConsole = { error: (text) => (stderr += `${text}\n`) };
  const evaluate = (name) => modules[name]((path) => load(name, path), own, ownConsole, reached);
  const load = (from, path) => {
    if (!path.startsWith('.')) return (libraries[path] ??= import(path));
    const name = posix.join(posix.dirname(from), path);
    return (loaded[name] ??= evaluate(name));
  };
  try {
    await evaluate('cli.js');
  } catch (error) {
    own.exitCode = 1;
    stderr += error;
  }
  for (const fd of opened) libraries['node:fs'].closeSync(fd);
  const output = Buffer.concat(stdout);
  const digest = createHash('sha1').update(`${own.exitCode} ${stderr}\0`).update(output).digest('hex');
  return { code: own.exitCode ?? 0, output, stderr, digest };
}

const sendable = ({ output, ...rest }) => ({ ...rest, stdout: output.toString('base64') });

async function control(call) {
  reached.fill(0);
  recording ??= compileAll(recorded);
  const before = process.cpuUsage();
  const outcome = sendable(await run(recording, {}, calls[call]));
  const { user, system } = process.cpuUsage(before);
  return { ...outcome, seconds: (user + system) / 1e6, reached: [...reached.keys()].filter((n) => reached[n]) };
}

/** Stops at the first call that does not end exactly as it does without the mutant. */
async function firstDifference({ file, start, end, replacement }, queue) {
  const source = sources[file].slice(0, start) + replacement + sources[file].slice(end);
  const [modules, loaded] = [{ ...plain, [file]: compile(source) }, {}];
  for (const [place, [call, digest]] of queue.entries()) {
    fs.writeSync(progress, String(place).padEnd(8), 0);
    const outcome = await run(modules, loaded, calls[call]);
    if (outcome.digest !== digest) return { ...sendable(outcome), place };
  }
  return null;
}

// Reading blocks, so that a mutant that waits for ever ends the process, as it would the reader's.
const piece = Buffer.alloc(1 << 20);
for (let line = '', size; (size = fs.readSync(0, piece)); ) {
  if (!(line += piece.toString('latin1', 0, size)).endsWith('\n')) continue;
  const { call, mutant, queue } = JSON.parse(line);
  line = '';
  const answer = mutant ? await firstDifference(mutant, queue) : await control(call);
  fs.writeFileSync(1, `${JSON.stringify(answer)}\n`);
}
