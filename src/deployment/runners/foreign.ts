/** Migrations that are not written in Cypher. A folder that has one must not pass as if it had none. */
import { stemOf } from '../../language/script.js';
import type { Source } from '../../logic/script.js';
import { conventionOf } from './names.js';
import type { CypherScript } from './runner.js';

const CODE = /\.(java|kt|groovy|scala|class|[cm]?[jt]s)$/i;
const DATA = /\.(xml|ya?ml|json|sql)$/i;
const DOCUMENT = /\.(adoc|md)$/i;

/** Nothing if the file is no migration. `read` gives its text, and is called only where the name does not tell. */
export function readForeign(path: string, read: () => string): CypherScript | undefined {
  const isNamedAsOne = conventionOf(path).role !== 'plain';
  if (!DATA.test(path) && !DOCUMENT.test(path) && !(isNamedAsOne && CODE.test(path))) return undefined;
  const source: Source = { name: path, text: read() };
  const script = (what: string | undefined, at = 0): CypherScript => ({
    name: stemOf(path),
    span: { source, start: 0, end: source.text.length },
    statements:
      what === undefined
        ? []
        : [
            {
              kind: 'other',
              what,
              help: 'write it in Cypher, or review it by hand and accept this finding in a baseline',
              span: { source, start: at, end: at },
            },
          ],
    assumes: [],
    asserts: [],
    tested: 'at-start',
    isOneTransaction: false,
  });
  if (CODE.test(path)) return script('a migration that is a program');
  if (DOCUMENT.test(path)) {
    // Extensions of neo4j-migrations run the code blocks whose id is the name of a migration.
    const block = source.text.search(/^(\[|```).*\bid=["']?[VR][\d._]+__/m);
    return block < 0 ? undefined : script('a migration in a document', block);
  }
  const changeset = source.text.search(/\bchangeSet\b/i);
  if (changeset >= 0 && /databaseChangeLog|^\s*--\s*liquibase/i.test(source.text))
    return script('a changelog that is not formatted Cypher', changeset);
  if (!isNamedAsOne || !/\.xml$/i.test(path)) return undefined;
  // Without refactorings, a catalog migration changes only indexes and constraints.
  const refactor = source.text.search(/<(\w+:)?refactor\b/);
  return refactor < 0 ? script(undefined) : script('a refactoring in a catalog migration', refactor);
}
