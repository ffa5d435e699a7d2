/** Which files neo4j-migrations and morpheus apply. Both pass over the others in silence. */
import type { Problem } from '../../logic/errors.js';
import { fileNameOf, folderOf, joined } from '../tree.js';
import type { RunnerName } from './runner.js';

const VERSION = String.raw`(?:\d+(?:_\d+)*|\d+(?:\.\d+)*)`;
const PHASE = 'beforeFirstUse|(?:before|after)(?:Migrate|Clean|Validate|Info)';
const OF_NEO4J_MIGRATIONS = new RegExp(
  String.raw`^(?:[VR]${VERSION}__[\w ]+\.(?:cypher|xml|java|kt|groovy|scala|class)|(?:${PHASE})(?:__[\w ]+)?\.cypher|.*\.(?:adoc|md))$`,
);
const OF_MORPHEUS = new RegExp(String.raw`^V${VERSION}__.+\.cypher$`);

export const VERSIONED_RUNNERS = ['neo4j-migrations', 'morpheus'] as const satisfies RunnerName[];
export type VersionedRunner = (typeof VERSIONED_RUNNERS)[number];

export const isVersioned = (name: RunnerName | undefined): name is VersionedRunner =>
  VERSIONED_RUNNERS.some((each) => each === name);

/** `top` is the folder that the runner is pointed at, where that is known. */
export function whySkipped(runner: VersionedRunner, path: string, top?: string): Problem | undefined {
  const name = fileNameOf(path);
  const skipped = (help: string): Problem => ({ message: `${runner} skips \`${name}\``, help });
  if (runner === 'neo4j-migrations')
    return OF_NEO4J_MIGRATIONS.test(name)
      ? undefined
      : skipped(
          'name it like `V1_2__add_locale.cypher`, with only ASCII letters, digits, `_` and spaces after the `__`',
        );
  if (!OF_MORPHEUS.test(name))
    return skipped(
      'name it like `V1_2__add-locale.cypher`; morpheus has no callbacks and no repeatable migrations',
    );
  return top === undefined || folderOf(path) === joined(top)
    ? undefined
    : skipped(`move it up into \`${top}\``);
}

/** Whether someone may have meant it for a migration, though no runner and no reader takes it. */
export const looksLikeMigration = (path: string): boolean =>
  /^[VR]\d[\d._]*_.*\.(c[a-z]{2,7}|sql|txt|cypher\.\w+)$|^[VR]\d[\d._]*__[^.]*$/i.test(fileNameOf(path)) &&
  !/\.(csv|conf|cfg|bak|orig|swp)$/i.test(path);
