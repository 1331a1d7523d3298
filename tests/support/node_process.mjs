// Takes a call a line, as JSON, and answers each with a line: [exit code, stdout, stderr].
import { createInterface } from 'node:readline';
import { main } from '../../conformance/node/main.js';

for await (const line of createInterface({ input: process.stdin })) {
  const [args, room] = JSON.parse(line);
  let output = '';
  const failure = await main(args, (text) => {
    if ((output += text).length > room) throw new Error('endless output');
  });
  console.log(JSON.stringify([failure?.code ?? 0, output, failure?.message ?? '']));
}
