// The interface of SPEC section 14, and `verify`.
import { parseArgs } from 'node:util';
import { count, unpack, verify } from './commands.js';
import { isAddress } from './read/open.js';
import { Refusal } from './refusal.js';

const USAGE = `usage: cli.js unpack RULES [--max-size K] [--skip N] [--limit N]
       cli.js count RULES [--max-size K] [--each]
       cli.js verify ADDRESS [--max-size K]`;

const NUMBER = { type: 'string' };
const COMMANDS = new Map([
  ['unpack', { run: unpack, options: { 'max-size': NUMBER, skip: NUMBER, limit: NUMBER } }],
  ['count', { run: count, options: { 'max-size': NUMBER, each: { type: 'boolean' } } }],
  ['verify', { run: verify, options: { 'max-size': NUMBER } }],
]);

function start([name, ...args]) {
  if (name === '--help' || name === '-h') return [`${USAGE}\n`];
  const command = COMMANDS.get(name);
  if (!command) throw new Error(USAGE);
  const { values, positionals } = parseArgs({ args, options: command.options, allowPositionals: true });
  if (positionals.length !== 1 || (name === 'verify' && !isAddress(positionals[0]))) throw new Error(USAGE);
  const number = (option, least) => {
    const text = values[option];
    if (text === undefined) return undefined;
    if (!/^[0-9]+$/.test(text) || BigInt(text) < least) throw new Error(`--${option} takes a number from ${least} on`);
    return BigInt(text);
  };
  return command.run(positionals[0], {
    maxSize: number('max-size', 1),
    skip: number('skip', 0),
    limit: number('limit', 0),
    each: values.each,
  });
}

/** Waits for each write, so a slow consumer holds the reading back. */
async function print(texts, write) {
  let held = '';
  const flush = async () => {
    const text = held;
    held = '';
    if (text) await write(text);
  };
  try {
    for await (const text of texts) {
      held += text;
      if (held.length >= 1 << 16) await flush();
    }
  } finally {
    await flush();
  }
}

/** Runs one command. A failure gives its exit code and message, and success nothing. */
export async function main(args, write) {
  try {
    await print(start(args), write);
  } catch (error) {
    if (error instanceof Refusal) return { code: 1, message: `${error.message} [${error.errorName}]` };
    return { code: 2, message: error.message };
  }
}
