// Runs the built product and its peers on the same problems, checks every answer, and prints a Markdown table.
// A wrong answer is exit 1; a missed target is not.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { largeRows } from './large-rows.js';
import { rowsFor } from './rows.js';
import { progress, setting, TABLE_HEAD, tableLine } from './table.js';

const USAGE = `usage: npm run bench -- [ROW…] [--seed N] [--workloads FOLDER] [--lwb FOLDER] [--sizes 7,14,21]
                        [--keep FOLDER] [--scale FACTOR] [--limit SECONDS] [--no-peers]`;

// It would add the reading of certificates to every start of Node.
delete process.env.NODE_EXTRA_CA_CERTS;

function refuse(message) {
  console.error(`${message}\n${USAGE}`);
  process.exit(2);
}

function readArguments() {
  const names = ['seed', 'workloads', 'lwb', 'sizes', 'keep', 'scale', 'limit'];
  const options = {
    ...Object.fromEntries(names.map((name) => [name, { type: 'string' }])),
    'no-peers': { type: 'boolean' },
  };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    return refuse(error.message);
  }
}

const { values, positionals } = readArguments();
const number = (text) => (Number(text) >= 0 ? Number(text) : refuse(`\`${text}\` is not a number`));
// npm runs a script in the package's folder.
const path = (given) => given && resolve(process.env.INIT_CWD ?? '.', given);
const [seed, scale, limit] = [values.seed ?? 1, values.scale ?? 1, values.limit ?? Infinity].map(number);
const sizes = (values.sizes ?? '7,14,21').split(',').map(number);
const folder = path(values.keep) ?? mkdtempSync(join(tmpdir(), 'verify-action-'));
mkdirSync(folder, { recursive: true });
if (values.keep === undefined) process.on('exit', () => rmSync(folder, { recursive: true }));

const options = {
  seed,
  scale,
  sizes,
  folder,
  workloads: path(values.workloads),
  lwb: path(values.lwb),
  withPeers: values['no-peers'] !== true,
  cap: (seconds) => Math.min(seconds, limit),
};
const rows = { ...rowsFor(options), ...largeRows(options) };
const names = Object.keys(rows);
// `lwb` is all the rows whose names start with it.
const selects = (word, name) => name === word || (!names.includes(word) && name.startsWith(`${word}-`));
for (const word of positionals)
  if (!names.some((name) => selects(word, name)))
    refuse(`there is no row \`${word}\`; there are ${names.join(', ')}`);

const lines = [];
for (const name of names) {
  if (positionals.length > 0 && !positionals.some((word) => selects(word, name))) continue;
  const row = await rows[name]();
  for (const wrong of row.wrong) progress(`wrong in ${name}, ${wrong}`);
  if (row.wrong.length > 0) process.exitCode = 1;
  progress(tableLine(row));
  lines.push(tableLine(row));
}
console.log([TABLE_HEAD, ...lines, '', setting(seed)].join('\n'));
