/** What is to be verified: which scripts, together or each on its own, and from which constraints to which. */
import { isCypher, sourceOf } from '../inputs/inputs.js';
import type { InputFile } from '../inputs/options.js';
import { stemOf } from '../language/script.js';
import type { Problem } from '../logic/errors.js';
import type { Named } from '../logic/script.js';
import { Premises } from '../verify/premises.js';
import { isAction } from '../verify/verifier.js';
import { textOfScript } from './fingerprint.js';
import { alone, type JobTerms } from './job.js';
import type { Base, GateOptions } from './options.js';
import type { Project } from './project.js';
import { compareVersions, conventionOf, isCallback } from './runners/names.js';
import type { Script } from './scripts.js';
import { isSelection, isStray, latestScripts, type MigrationFile } from './select.js';

export const NO_MIGRATION = '(no migration)';

export async function plan(project: Project, options: GateOptions): Promise<JobTerms[]> {
  const { reader, files, before, after, inputs } = project;
  const { base, post } = options;
  if (base !== undefined) return sinceBase(project, base);
  const scripts = isSelection(options)
    ? latestScripts(files, reader, options)
    : files.flatMap((file) => file.scripts(reader));
  if (!isSelection(options)) return scripts.map((script) => alone(script, before, after));
  if (scripts.length === 0) inputs.warn([{ message: 'no migration is selected, so none was verified' }]);
  if (post === undefined) return scripts.map((script) => alone(script, before, after));
  const strays = scripts.filter((script) => isStray(pathOf(script), files));
  return deployment(
    project,
    scripts.filter((script) => !strays.includes(script)),
    strays,
  );
}

const pathOf = ({ span }: Named): string => span.source.name;

async function sinceBase(project: Project, base: Base): Promise<JobTerms[]> {
  const { reader, files, before, after, inputs } = project;
  const isTightened = after.some(({ statement }) => !before.holdsAtStart(statement));
  const sorted = {
    pending: [] as Script[],
    always: [] as Script[],
    apart: [] as Script[],
    old: [] as string[],
  };
  for (const file of files) {
    const convention = conventionOf(file.path);
    const earlier = base.earlier(file.path);
    const isEveryTime = convention.role === 'before' || convention.role === 'after';
    if (earlier !== undefined) sorted.old.push(file.path);
    const mayRun = isEveryTime || (isCallback(convention) && isTightened) || hasRunAlways(file);
    if (earlier === 'same' && !mayRun) continue;
    const known = earlier === 'same' || earlier === undefined ? undefined : await textsIn(earlier);
    for (const script of file.scripts(reader)) {
      const reruns =
        (isAction(script) ? undefined : script.reruns) ?? (convention.repeats ? 'on-change' : 'never');
      const was = earlier === 'same' ? textOfScript(script) : (known?.get(script.name) ?? known?.get(''));
      const isChanged = was !== textOfScript(script);
      if (convention.role === 'elsewhere' || (isChanged && isStray(file.path, files)))
        sorted.apart.push(script);
      else if (isChanged && was !== undefined && reruns === 'never') {
        sorted.apart.push(script);
        inputs.warn([edited(script, base)]);
      } else if (isChanged || isEveryTime || reruns === 'always') {
        sorted.pending.push(script);
        if (!isChanged) sorted.always.push(script);
      }
    }
  }
  const added = sorted.pending.filter((script) => !sorted.always.includes(script));
  inputs.warn(added.flatMap((script) => outOfTurn(script, sorted.old, base)));
  if (added.length > 0 || isTightened) return deployment(project, sorted.pending, sorted.apart, added.at(-1));
  return sorted.apart.map((script) => alone(script, new Premises(after), after));
}

const hasRunAlways = (file: MigrationFile): boolean =>
  isCypher(file.read()) && /runAlways:true/i.test(sourceOf(file.read()).text);

/** The text of each script that a file had, by name; or under the empty name, that of a file that is one script. */
async function textsIn(file: InputFile): Promise<Map<string, string>> {
  const source = sourceOf(file);
  const { runnerOf } = await import('./runners/index.js');
  const scripts = runnerOf(source).outline(source) ?? [
    { name: '', span: { source, start: 0, end: source.text.length } },
  ];
  return new Map(scripts.map((script) => [script.name, textOfScript(script)]));
}

/** The scripts as one run from the old constraints to the new, and the others each on its own. */
function deployment(
  project: Project,
  scripts: readonly Script[],
  others: readonly Script[],
  last = scripts.at(-1),
): JobTerms[] {
  const { reader, files, before, after, inputs, source } = project;
  const now = new Premises(after);
  const apart = others.map((script) => alone(script, now, after));
  inputs.warn([
    ...others.filter((script) => isStray(pathOf(script), files)).map(stray),
    ...orderWarnings(scripts),
  ]);
  const why = reader.whyApart(scripts);
  if (why === undefined) {
    const named = last ?? { name: NO_MIGRATION, span: { source, start: 0, end: 0 } };
    return [{ scripts, named, premises: before, goals: after }, ...apart];
  }
  const standing = after.filter(({ statement }) => before.holdsAtStart(statement));
  const between = new Premises(standing);
  const help = 'each must keep the constraints that stay, and the last must establish the new ones';
  if (standing.length < after.length)
    inputs.warn([{ message: `the migrations are verified one by one, as ${why}`, help }]);
  const oneByOne = scripts.map((script, index) => ({
    ...alone(script, index === 0 ? before : between, index === scripts.length - 1 ? after : standing),
    followsOthers: index > 0,
    precedesOthers: index < scripts.length - 1,
  }));
  return [...oneByOne, ...apart];
}

const startOf = ({ span }: Named): Named['span'] => ({ ...span, end: span.start });

const stray = (script: Script): Problem => ({
  message: `\`${pathOf(script)}\` is not named like the other migrations, so their runner will not apply it`,
  span: startOf(script),
  help: 'it is verified on its own and establishes nothing; name it like `V1_2__name.cypher`',
});

const edited = (script: Script, { ref }: Base): Problem => ({
  message: `\`${script.name}\` has been edited since \`${ref}\`, and will not run again where it has run`,
  span: startOf(script),
  help: 'it is verified on its own and establishes nothing; runners reject its checksum, so add a new migration instead',
});

function outOfTurn(script: Script, old: readonly string[], { ref }: Base): Problem[] {
  const { role, version = [] } = conventionOf(pathOf(script));
  if (role !== 'versioned' || old.includes(pathOf(script))) return [];
  const later = old.findLast((path) => {
    const other = conventionOf(path);
    return other.role === 'versioned' && compareVersions(other.version ?? [], version) >= 0;
  });
  const message = `\`${script.name}\` does not come after \`${later ?? ''}\`, which \`${ref}\` already has`;
  const help = 'runners refuse that by default; give it the highest version';
  return later === undefined ? [] : [{ message, span: startOf(script), help }];
}

/** neo4j-migrations compares versions as text, unless it is told otherwise. */
function orderWarnings(scripts: readonly Script[]): Problem[] {
  const versioned = scripts.filter((script) => conventionOf(pathOf(script)).role === 'versioned');
  const written = versioned.map(
    (script) => /^.([\d._]+?)__/.exec(stemOf(pathOf(script)))?.[1].replaceAll('_', '.') ?? '',
  );
  const index = written.findIndex((version, at) => at > 0 && version < written[at - 1]);
  if (index < 0) return [];
  return [
    {
      message: `\`${versioned[index].name}\` is taken to run after \`${versioned[index - 1].name}\`, but comes first as text`,
      span: startOf(versioned[index]),
      help: 'with neo4j-migrations, set the version sort order to SEMANTIC, or pad the numbers with zeros',
    },
  ];
}
