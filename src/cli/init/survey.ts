/** What `init` can tell about the project in the current folder. */
import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { globSync } from 'tinyglobby';
import { tryGitLine } from '../git/run.js';
import { folderWith, isInside, isScriptName } from '../paths.js';

/** Build tools copy the migrations there. */
const IGNORED = ['node_modules', 'target', 'build', 'dist', 'out', 'vendor', 'venv', 'src/test'].map(
  (name) => `**/${name}/**`,
);

export const projectFiles = (): string[] =>
  globSync(
    ['**/*.{cypher,cql,cyp,kb}', '**/*{migrat,changelog}*/**/*.{xml,yaml,yml,json,js,mjs,cjs,ts,py,java,go}'],
    {
      ignore: IGNORED,
      followSymbolicLinks: false,
      caseSensitiveMatch: false,
    },
  ).sort();

/** The folders with migrations, by the name of the folder or else of the files; none is inside another. */
export function migrationFolders(files: readonly string[]): string[] {
  // Another file counts only in a project without Cypher files, and if it has a pattern or is a changelog of Neo4j.
  const hasCypher = (path: string): boolean =>
    /\b(MATCH|MERGE|CREATE)\s*\(\w*:|CREATE CONSTRAINT|dbchangelog-ext|liquigraph/.test(
      readFileSync(path, 'latin1'),
    );
  const scripts = files.filter(isScriptName);
  const folders = (
    scripts.length > 0 ? scripts : files.filter((path) => !path.endsWith('.kb') && hasCypher(path))
  ).flatMap((path) => {
    const named = /^(.*?(?:^|\/)[^/]*(?:migration|changelog)[^/]*)\//i.exec(path)?.[1];
    return named ?? (/^(V\d[\d_.]*|R[\d_.]*)__/.test(posix.basename(path)) ? posix.dirname(path) : []);
  });
  const distinct = [...new Set(folders)];
  return distinct.filter((folder) => !distinct.some((other) => other !== folder && isInside(other, folder)));
}

/** The branch that pull requests most likely go to. */
export function mainBranch(): string | undefined {
  const remote = tryGitLine('.', 'symbolic-ref', '--quiet', '--short', 'refs/remotes/origin/HEAD');
  // A local branch will not do: a commit on it would count as old without ever having been verified.
  return [remote ?? [], 'origin/main', 'origin/master']
    .flat()
    .find((ref) => tryGitLine('.', 'rev-parse', '--verify', '--quiet', ref));
}

/** The folder of the package.json that installs this tool with `npm ci`, if there is one. */
export function installingFolder(root: string): string | undefined {
  const folder = folderWith('package-lock.json', '.');
  if (folder === undefined || !isInside(root, folder)) return undefined;
  try {
    const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Partial<
      Record<string, object>
    >;
    return 'verify-action' in { ...manifest.dependencies, ...manifest.devDependencies } ? folder : undefined;
  } catch {
    return undefined;
  }
}
