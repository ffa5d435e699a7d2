/** Tells from a project's files which runner it uses, and how that is set up. */
import { folderOf, joined, roughText, type Tree } from '../tree.js';
import { conventionOf, isChangelog } from './names.js';
import type { FoundFile, Runner, RunnerName } from './runner.js';

const BUILD_FILES = ['pom.xml', 'build.gradle', 'build.gradle.kts', 'gradle/libs.versions.toml'];
const APPLICATION_FILES = ['application.properties', 'application.yml', 'application.yaml'];

/** For each runner: the files that only it has, and what the other files of a project with it say. */
const SIGNS: readonly { name: RunnerName; own: string[]; others: string[]; mention: RegExp }[] = [
  {
    name: 'neo4j-migrations',
    own: ['.migrations.properties'],
    others: [...BUILD_FILES, ...APPLICATION_FILES],
    mention: /neo4j[-.]migrations/,
  },
  { name: 'morpheus', own: ['morpheus.json'], others: ['package.json'], mention: /"morpheus4j"/ },
  { name: 'liquibase', own: ['liquibase.properties'], others: BUILD_FILES, mention: /liquibase-neo4j/ },
];

const MASTERS = [
  'db.changelog-master',
  'db.changelog-root',
  'db.changelog',
  'changelog-master',
  'changelog',
  'changeLog',
  'master',
].flatMap((stem) => ['xml', 'yaml', 'yml', 'json'].map((ending) => `${stem}.${ending}`));

export function runnerFor(
  given: RunnerName | undefined,
  candidates: readonly FoundFile[],
  tree: Tree,
): Runner | undefined {
  const changelog = candidates.find(isChangelog);
  const versioned = candidates.find((each) => conventionOf(each.path).role !== 'plain' && !isChangelog(each));
  const first = changelog ?? versioned ?? candidates.find(({ foundIn }) => foundIn !== undefined);
  if (first === undefined) return given && { name: given };
  const folders = tree.foldersUpFrom(folderOf(first.path));
  const textAt = (path: string): string => roughText(tree.file(path));

  function detected(): Runner | undefined {
    if (changelog !== undefined)
      return versioned &&
        /\.(cypher|cql|cyp)$/i.test(changelog.path) &&
        !/^\s*--\s*include/im.test(changelog.text())
        ? undefined
        : { name: 'liquibase', detectedIn: changelog.path };
    // A folder of other Cypher in such a project is none of the runner's business.
    const fitting = SIGNS.filter(({ name }) => (name === 'liquibase') === (versioned === undefined));
    for (const folder of folders) {
      const found = fitting.flatMap(({ name, own, others, mention }) => {
        const detectedIn =
          own.map((each) => joined(folder, each)).find((path) => tree.file(path)) ??
          others.map((each) => joined(folder, each)).find((path) => mention.test(textAt(path)));
        return detectedIn === undefined ? [] : { name, detectedIn };
      });
      if (found.length > 0) return found.length === 1 ? found[0] : undefined;
    }
    return undefined;
  }

  const runner = given === undefined ? detected() : { name: given };
  const signs = SIGNS.find(({ name }) => name === runner?.name);
  if (runner === undefined || signs === undefined) return runner;
  const everywhere = (names: readonly string[]): string[] =>
    folders.flatMap((folder) => names.map((name) => joined(folder, name)));
  const settings = everywhere([...signs.own, ...signs.others])
    .map(textAt)
    .join('\n')
    .replace(/^\s*(#|\/\/).*|<!--[^]*?-->/gm, '');
  if (runner.name === 'liquibase') {
    const named = /change-?LogFile\W+(?:classpath:\/?)?([\w./-]+)/i.exec(settings)?.[1];
    const masters = everywhere([...(named ? [named] : []), ...MASTERS]).filter((path) =>
      isChangelog({ path, text: () => textAt(path) }),
    );
    return { ...runner, masters: [...new Set(masters)] };
  }
  const isBeforeThree = /neo4j-migrations[\w-]*(<\/artifactId>\s*<version>|:|\.version>)[012]\./.test(
    settings,
  );
  return {
    ...runner,
    commitsEachStatement: /PER[-_]STATEMENT/i.test(settings),
    allowsOutOfOrder: runner.name !== 'morpheus' && /out-?of-?order\W+true/i.test(settings),
    ordersAsText: /LEXICOGRAPHIC/i.test(settings) || (isBeforeThree && !/SEMANTIC/i.test(settings)),
  };
}
