// Bundles the command and the library into dist/, with their types, schemas and third-party licences.
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const inputs = [];

async function bundle(options) {
  const { metafile } = await build({
    outdir: 'dist',
    bundle: true,
    platform: 'node',
    target: 'node20',
    // The UMD build of jsonc-parser hides its imports from a bundler.
    mainFields: ['module', 'main'],
    define: { PACKAGE_VERSION: JSON.stringify(readJson('package.json').version) },
    metafile: true,
    logLevel: 'warning',
    ...options,
  });
  inputs.push(...Object.keys(metafile.inputs));
}

/** Large, and seldom needed, so each gets a file of its own. */
const APART = {
  'neo4j-driver': 'driver',
  ajv: 'ajv',
  '@dagrejs/dagre': 'dagre',
  yargs: 'yargs',
  tinyglobby: 'glob',
  yaml: 'yaml',
  '@rgrove/parse-xml': 'xml',
  '@lezer/go': 'go',
  '@lezer/java': 'java',
  '@lezer/javascript': 'javascript',
  '@lezer/python': 'python',
};
const apart = {
  name: 'apart',
  setup: (builder) =>
    builder.onResolve({ filter: new RegExp(`^(${Object.keys(APART).join('|')})$`) }, ({ path }) => ({
      path: `./${APART[path]}.cjs`,
      external: true,
    })),
};
const command = {
  format: 'cjs',
  minifyWhitespace: true,
  lineLimit: 500,
  outdir: 'dist/command',
  outExtension: { '.js': '.cjs' },
};

rmSync('dist', { recursive: true, force: true });
await Promise.all([
  bundle({
    entryPoints: { index: 'src/index.ts' },
    format: 'esm',
    splitting: true,
    chunkNames: 'chunks/[name]-[hash]',
  }),
  bundle({
    ...command,
    entryPoints: { main: 'src/cli/main.ts' },
    plugins: [apart],
    supported: { 'dynamic-import': false },
  }),
  bundle({ ...command, entryPoints: { start: 'src/cli/start.ts' } }),
  ...Object.entries(APART).map(([name, file]) =>
    bundle({
      ...command,
      outdir: undefined,
      outfile: `dist/command/${file}.cjs`,
      stdin: { contents: `module.exports = require(${JSON.stringify(name)});`, resolveDir: '.' },
    }),
  ),
]);
// The bundler escapes all but regular expressions. One character beyond ASCII makes the whole file slower to load.
const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
const main = 'dist/command/main.cjs';
writeFileSync(main, readFileSync(main, 'utf8').replace(/[\u0080-\uffff]/g, escaped));
writeFileSync('dist/cli.js', "#!/usr/bin/env node\nimport './command/start.cjs';\n");
for (const file of ['dist/cli.js', 'dist/command/start.cjs']) chmodSync(file, 0o755);
cpSync('src/json-schemas', 'dist/schemas', { recursive: true });

// Each of these runs adds the functions that it has compiled to the cache.
for (const args of [
  'actions/migrate.act --kb constraints/uni.kb',
  'actions/close-account.cypher actions/billing.act --kb constraints/billing.kb --format json',
  'sat --kb constraints/org-chart.kb',
])
  spawnSync(process.execPath, ['dist/command/start.cjs', ...args.split(' ')], {
    env: { ...process.env, VERIFY_ACTION_WRITE_CACHE: '1' },
  });
if (!existsSync('dist/command/main.cache')) throw new Error('the built command does not run');

const bundled = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
const notices = [...bundled].sort().map((folder) => {
  const { name, version, license } = readJson(`${folder}/package.json`);
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : ''}`;
});
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', notices.join(`\n${'-'.repeat(80)}\n`));

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
execFileSync(
  process.execPath,
  [tsc, '--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', 'dist/types'],
  {
    stdio: 'inherit',
  },
);
