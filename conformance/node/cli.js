#!/usr/bin/env node
import { main } from './main.js';

// A consumer such as `head` that has had enough is no failure.
process.stdout.on('error', (error) => {
  if (error.code !== 'EPIPE') console.error(error.message);
  process.exit(error.code === 'EPIPE' ? 0 : 2);
});

const write = (text) => new Promise((resolve) => process.stdout.write(text, resolve));
const failure = await main(process.argv.slice(2), write);
if (failure) {
  console.error(failure.message);
  process.exitCode = failure.code;
}
