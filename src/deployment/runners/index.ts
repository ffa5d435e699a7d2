/** Hands each file to the reader of its format, and puts the migrations in the order of their runner. */
import { isCypher, sourceOf } from '../../inputs/inputs.js';
import { append } from '../../logic/collections.js';
import { type Problem, reject } from '../../logic/errors.js';
import type { Source } from '../../logic/script.js';
import { folderOf, joined, NO_FILES } from '../tree.js';
import { readCypherFile } from './cypher-file.js';
import { doubt, doubtsAbout } from './doubts.js';
import { readForeign } from './foreign.js';
import { listChangesets, listedOf, NOT_INCLUDED } from './liquibase/list.js';
import type { ReadChangelog } from './liquibase/reading.js';
import { Walk } from './liquibase/walk.js';
import { conventionOf, inRunOrder, isCatalog, isChangelog, isFormatted } from './names.js';
import type { FoundFile, CypherScript, Listed, Runner, RunnerSite } from './runner.js';
import { isVersioned, looksLikeMigration, whySkipped } from './versioned.js';

export { runnerFor } from './detect.js';

const notHere: ReadChangelog = (source) =>
  reject('this changelog is not read here', { source, start: 0, end: 0 }, 'verify it with the main command');

/** A Cypher file by itself, with no project around it. */
export function readAlone(source: Source, runner: Runner | undefined, warnings: Problem[]): CypherScript[] {
  if (!isFormatted(source)) return [readCypherFile(source, runner, warnings)];
  const { steps } = new Walk({ name: source.name, content: source.text }, NO_FILES, notHere, () => source);
  return steps.flatMap((step) => listedOf(step).parse(warnings));
}

/** Those that no changelog orders are in the order of the candidates. What nothing reads is left out. */
export async function listMigrations(site: RunnerSite, warnings: Problem[]): Promise<Listed[]> {
  const { runner, tree, candidates } = site;
  const isLiquibase = runner?.name === 'liquibase';
  const changelogs = candidates.filter(
    (each) => isChangelog(each) || (isLiquibase && /\.cypher$/.test(each.path)),
  );
  const mayBeStructured =
    (runner?.masters?.length ?? 0) > 0 ||
    changelogs.some((each) => !isCypher(each.file) || /^\s*--\s*include/im.test(each.text()));
  const due = new Set(changelogs.flatMap(({ file, foundIn }) => (foundIn === undefined ? [] : file)));
  const { listed: changesets, reached } = listChangesets({
    files: changelogs.map(({ file }) => file),
    masters: due.size === 0 ? [] : (runner?.masters ?? []).flatMap((path) => tree.file(path) ?? []),
    isDue: (file) => due.has(file),
    tree,
    // The parsers for XML and YAML are large.
    readStructured: mayBeStructured ? (await import('./liquibase/structured.js')).readStructured : notHere,
  });
  if (reached === undefined && due.size > 1 && isLiquibase)
    warnings.push({
      message: 'no master changelog was found, so every changelog is taken to run, in the order of its path',
      help: 'name the master among the scripts',
    });
  const catalogs = candidates.some(isCatalog) ? await import('./neo4j-migrations/catalog.js') : undefined;
  const skipped = skipping(site, reached);
  const tops = topsOf(candidates);
  const isTaken = new Set(changelogs);
  const programs = site.embedded
    ? await (
        await import('../embedded/index.js')
      ).listEmbedded(candidates.filter((each) => !isTaken.has(each)))
    : undefined;

  // As golang-migrate names them, `1_a.down.cypher` undoes `1_a.up.cypher`.
  const byPath = new Map(candidates.map((each) => [each.path, each]));
  const downOf = ({ path }: FoundFile): FoundFile | undefined =>
    /\.up\.\w+$/.test(path) ? byPath.get(path.replace(/up(?=\.\w+$)/, 'down')) : undefined;
  const undoings = new Set(candidates.flatMap((each) => downOf(each) ?? []));

  const others = candidates.flatMap((candidate): Listed[] => {
    const { path, file, foundIn } = candidate;
    if (isTaken.has(candidate) || reached?.has(joined(path)) || undoings.has(candidate)) return [];
    const listed = (parse: Listed['parse']): Listed[] => {
      const convention = conventionOf(path);
      const isPlain = runner !== undefined && !isVersioned(runner.name);
      const own = isPlain
        ? ({ role: 'plain', version: convention.version, reruns: 'never' } as const)
        : convention;
      return [{ path, file, convention: own, skipped: skipped(candidate), parse }];
    };
    if (catalogs !== undefined && isCatalog(candidate))
      return listed(() => [catalogs.readCatalog(sourceOf(file))]);
    if (isCypher(file))
      return listed((found) => {
        const script = readCypherFile(sourceOf(file), runner, found);
        if (runner === undefined && foundIn !== undefined && conventionOf(path).role !== 'plain')
          found.push(...doubtsAbout(script, tops.get(foundIn)));
        const down = downOf(candidate);
        return [
          { ...script, rollback: down && (() => readCypherFile(sourceOf(down.file), runner, []).statements) },
        ];
      });
    const program = programs?.get(candidate);
    const isHeld = program?.convention.role === 'versioned' && isVersioned(runner?.name);
    if (program !== undefined) return [{ ...program, skipped: isHeld ? skipped(candidate) : undefined }];
    const foreign = readForeign(candidate);
    if (foreign !== undefined) return listed(() => [foreign]);
    const isData = !site.embedded && /\.(json|ya?ml)$/i.test(path) && conventionOf(path).role === 'versioned';
    if (foundIn === undefined || !(isData || looksLikeMigration(path))) return [];
    if (!isData && skipped(candidate) !== undefined) return listed(() => []);
    warnings.push({
      message: `\`${path}\` looks like a migration, but is not verified`,
      help: isData
        ? 'pass `--embedded` to read the Cypher in it'
        : 'the name of a Cypher file ends in .cypher, .cql or .cyp',
    });
    return [];
  });
  return [
    ...withOrderDoubts(others, runner),
    ...(reached ? changesets : withOrderDoubts(changesets, runner)),
  ];
}

/** For each argument, the outermost folder with a migration. */
function topsOf(candidates: readonly FoundFile[]): Map<string, string> {
  const folders = new Map<string, string[]>();
  for (const { path, foundIn } of candidates)
    if (foundIn !== undefined && conventionOf(path).role === 'versioned')
      append(folders, foundIn, folderOf(path));
  return new Map(
    [...folders].map(([argument, all]) => [argument, all.reduce((a, b) => (b.length < a.length ? b : a))]),
  );
}

function skipping(
  { runner, candidates }: RunnerSite,
  reached: ReadonlySet<string> | undefined,
): (candidate: FoundFile) => Problem | undefined {
  const tops = topsOf(candidates);
  return ({ path, foundIn }) => {
    if (runner?.name === 'liquibase' && foundIn !== undefined)
      return reached
        ? NOT_INCLUDED
        : { message: `Liquibase skips \`${path}\``, help: 'end its name in .cypher' };
    if (!isVersioned(runner?.name)) return undefined;
    // A runner that was only detected has no say over files that are not in its style, or beside such.
    const isItsOwn =
      runner.detectedIn === undefined || tops.has(foundIn ?? '') || conventionOf(path).role !== 'plain';
    const top =
      foundIn !== undefined &&
      joined(path).startsWith(`${joined(foundIn)}/`) &&
      runner.detectedIn === undefined
        ? foundIn
        : tops.get(foundIn ?? '');
    return isItsOwn ? whySkipped(runner.name, path, top) : undefined;
  };
}

/** Without a master, a folder may be run in the order of the numbers in its names, or in that of their text. */
function withOrderDoubts(listed: readonly Listed[], runner: Runner | undefined): readonly Listed[] {
  if (runner !== undefined && runner.name !== 'liquibase') return listed;
  const paths = [
    ...new Set(listed.filter(({ convention }) => convention.role === 'plain').map(({ path }) => path)),
  ];
  const natural = inRunOrder(paths);
  const overtaken = new Map(
    natural
      .slice(1)
      .flatMap((path, index) => (path < natural[index] ? [[path, natural[index]] as const] : [])),
  );
  return listed.map((each): Listed => {
    const other = overtaken.get(each.path);
    if (other === undefined) return each;
    const what = `\`includeAll\` and a shell run it before \`${other}\`, and others after`;
    return {
      ...each,
      parse(warnings) {
        const scripts = each.parse(warnings);
        const help = 'pad the numbers in the names with zeros';
        warnings.push(...scripts.slice(0, 1).map((script) => ({ ...doubt(script, what), help })));
        return scripts;
      },
    };
  });
}
