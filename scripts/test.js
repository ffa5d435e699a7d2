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
const project = (name, ...more) => ['--mode', mode, '--project', name, ...more];
// The slow live tests take longest, so each half of them gets a server of its own.
const lanes =
  mode === 'long'
    ? [project('offline*', '--maxWorkers=1'), project('live', '--shard=1/2'), project('live', '--shard=2/2')]
    : [project('offline*'), project('live')];
// A file that is asked for by name runs even if it is a slow one.
const runs = await Promise.all(
  given.length > 0
    ? [vitest([...(mode === 'long' ? ['--mode', mode] : []), ...given], 'inherit')]
    : lanes.map((args, index) => vitest(args, index === 0 ? 'inherit' : 'pipe')),
);
for (const { output } of runs) process.stdout.write(output);
process.exitCode = runs.every(({ status }) => status === 0) ? 0 : 1;
