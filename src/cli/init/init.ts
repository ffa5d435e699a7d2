/** Sets up the gate in the current folder. */
import { lstatSync, mkdirSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { type Listing, listingOf, type Migration } from '../../deployment/listing.js';
import { withInputs } from '../../inputs/inputs.js';
import { InputError } from '../../inputs/options.js';
import { joinLines } from '../../report/terminal.js';
import type { Config } from '../config.js';
import type { Files } from '../files.js';
import { inferFrom } from '../gate/infer.js';
import { expand, listingOptions } from '../gate/scripts.js';
import { json, printProblem } from '../output.js';
import { fromHere, portablePath, repositoryRoot } from '../paths.js';
import { CONFIG_NAME, findProject } from '../project.js';
import { usageError } from '../usage.js';
import { kindOf } from '../walk.js';
import { cannotWrite, writeWhole } from '../write.js';
import { isStarter, STARTER_KB } from './starter.js';
import { installingFolder, mainBranch, migrationFolders, projectFiles } from './survey.js';

const SCHEMA_PATH = 'node_modules/verify-action/dist/schemas/config.schema.json';
const FOLDER_HELP = 'name the folder, as in `verify-action init db/migrations`';

async function newConfig(
  folder: string | undefined,
  packageFolder: string | undefined,
  files: Files,
): Promise<Config> {
  const found = projectFiles();
  if (folder !== undefined && (await expand({ pattern: folder })).found === undefined)
    throw usageError(`there is no folder \`${folder}\``, FOLDER_HELP);
  const scripts = folder === undefined ? migrationFolders(found) : [portablePath('.', folder) || '.'];
  if (scripts.length === 0) throw usageError('found no folder of Cypher migrations here', FOLDER_HELP);
  const kbs = found.filter((path) => path.endsWith('.kb'));
  const config = {
    $schema: packageFolder && `./${portablePath('.', join(packageFolder, SCHEMA_PATH))}`,
    version: 1,
    scripts,
    kb: kbs.length === 1 ? kbs[0] : 'constraints.kb',
    ...(await readingOf(scripts, files)),
    gitBase: mainBranch(),
    assume: ['all'],
    also: ['completes'],
  };
  return config;
}

/** The runner, if the project tells, and `embedded` if the folders have no other migrations. */
async function readingOf(
  patterns: readonly string[],
  files: Files,
): Promise<Pick<Config, 'runner' | 'embedded'>> {
  const scripts = await Promise.all(patterns.map((pattern) => expand({ pattern })));
  const attempt = (embedded: boolean): Promise<Listing | undefined> =>
    withInputs({}, () => listingOf(listingOptions(scripts, { embedded }, files))).catch((error: unknown) => {
      if (error instanceof InputError) return undefined;
      throw error;
    });
  const [plain, full] = [await attempt(false), await attempt(true)];
  const isProgram = ({ path }: Migration): boolean => /\.(java|[cm]?[jt]s)$/i.test(path);
  const embedded = full !== undefined && (plain === undefined || plain.migrations.some(isProgram));
  return { runner: (plain ?? full)?.runner?.name, embedded: embedded || undefined };
}

/** Says what it did. */
async function writeIfMissing(path: string, text: string): Promise<string> {
  try {
    if (lstatSync(path, { throwIfNoEntry: false }) !== undefined) return `kept ${path}, which exists`;
    mkdirSync(dirname(path), { recursive: true });
    await writeWhole(path, text);
    return `wrote ${path}`;
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

export async function init(folder: string | undefined, files: Files): Promise<string> {
  const root = repositoryRoot('.');
  const packageFolder = installingFolder(root);
  const existing = kindOf(CONFIG_NAME) && (await findProject(CONFIG_NAME, files));
  const config = existing?.config ?? (await newConfig(folder, packageFolder, files));
  const workflow = workflowText(portablePath(root, '.'), packageFolder && portablePath(root, packageFolder));
  const inferred =
    kindOf(config.kb) === undefined && config.scripts !== undefined
      ? await inferFrom(config.scripts, config, files)
      : undefined;
  for (const warning of inferred?.kb ? inferred.warnings : []) printProblem('warning', warning);
  const done = [
    await writeIfMissing(CONFIG_NAME, json(config)),
    await writeIfMissing(
      config.kb,
      inferred?.kb === undefined || inferred.kb === '' ? STARTER_KB : inferred.kb,
    ),
    await writeIfMissing(fromHere(root, WORKFLOW_PATH), workflow),
  ];

  const tarball = fromHere(root, TARBALL_PATH);
  const next = [
    isStarter(files.source(config.kb)) &&
      `write your rules in ${config.kb}, or start with \`verify-action pull --infer --output ${config.kb}\`; until then nothing is verified`,
    Boolean(inferred?.kb) && `read ${config.kb}, and delete the guesses that are wrong`,
    'run `verify-action check` with NEO4J_URI set, to see that the database satisfies the rules',
    'run `verify-action`',
    packageFolder === undefined &&
      kindOf(tarball) === undefined &&
      `copy the tarball of this tool, which \`npm pack\` makes in its clone, to ${tarball}; the workflow runs it`,
    'commit these files, and open a pull request',
  ].filter((step) => step !== false);
  const { scripts = [] } = config;
  return joinLines([
    ...done,
    ...scripts.map((path) => `the gate covers ${path}`),
    ...(config.runner ? [`the runner is ${config.runner}`] : []),
    '',
    'next:',
    ...next.map((step, index) => `  ${index + 1}. ${step}`),
  ]);
}

// The GitHub workflow that `init` writes. It runs a copy of the tool that the repository itself pins.

const WORKFLOW_PATH = '.github/workflows/verify-action.yml';
const TARBALL_PATH = '.github/verify-action.tgz';

const scalar = (text: string): string =>
  /^[\w./][\w./-]*$/.test(text) && !/^(\d|true$|false$|null$)/i.test(text) ? text : JSON.stringify(text);

/** Both folders are relative to the root of the repository. `packageFolder` is missing if npm does not install the tool. */
export function workflowText(configFolder: string, packageFolder: string | undefined): string {
  const inFolder = (folder: string, indent: string): string[] =>
    folder === '' ? [] : [`${indent}working-directory: ${scalar(folder)}`];
  const install =
    packageFolder === undefined
      ? [
          `- run: mkdir .verify-action && tar -xzf ${TARBALL_PATH} -C .verify-action --strip-components=1`,
          '- uses: ./.verify-action',
        ]
      : [
          '- run: npm ci',
          ...inFolder(packageFolder, '  '),
          `- uses: ${scalar(`./${posix.join(packageFolder, 'node_modules/verify-action')}`)}`,
        ];
  const steps = [
    ...install,
    '  with:',
    '    git-base: origin/${{ github.base_ref }}',
    ...inFolder(configFolder, '    '),
  ];
  return `name: verify-action
on: pull_request
permissions:
  contents: read
jobs:
  migrations:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 22
${steps.map((line) => `      ${line}\n`).join('')}`;
}
