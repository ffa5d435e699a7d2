// Runs the live tests beside the others. Vitest would run them afterwards, one at a time, with a core idle.
import { spawn } from 'node:child_process';
import { once } from 'node:events';

async function vitest(args, stdio) {
  const child = spawn(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...args], { stdio });
  const output = [];
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (data) => output.push(data));
  const [status] = await once(child, 'close');
  return { status, output: Buffer.concat(output) };
}

const [mode, ...given] = process.argv.slice(2);
const project = (name) => ['--mode', mode, '--project', name];
// A file that is asked for by name runs even if it is a slow one.
const runs = await Promise.all(
  given.length > 0
    ? [vitest([...(mode === 'long' ? ['--mode', mode] : []), ...given], 'inherit')]
    : [vitest(project('offline'), 'inherit'), vitest(project('live'), 'pipe')],
);
for (const { output } of runs) process.stdout.write(output);
process.exitCode = runs.every(({ status }) => status === 0) ? 0 : 1;
