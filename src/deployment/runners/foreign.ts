/** Migrations that are not read. A folder that has one must not pass as if it had none. */
import { stemOf } from '../../language/script.js';
import { conventionOf } from './names.js';
import { type FoundFile, type CypherScript, unconditional, unmodelled } from './runner.js';

const CODE = /\.(java|kt|groovy|scala|class|[cm]?[jt]s|py|go)$/i;
const DOCUMENT = /\.(adoc|md)$/i;

/** Nothing if the file is no such migration. */
export function readForeign({ path, text }: Pick<FoundFile, 'path' | 'text'>): CypherScript | undefined {
  const script = (what: string, at: number, help?: string): CypherScript => {
    const source = { name: path, text: text() };
    return unconditional({ name: stemOf(path), span: { source, start: 0, end: source.text.length } }, [
      unmodelled(what, { source, start: at, end: at }, help),
    ]);
  };
  if (CODE.test(path) && conventionOf(path).role !== 'plain') {
    const help = 'pass `--embedded` to read the Cypher in it, or review it by hand and accept this finding';
    return script(
      'a migration that is a program',
      0,
      /\.(java|[cm]?[jt]s|py|go)$/i.test(path) ? help : undefined,
    );
  }
  // Extensions of neo4j-migrations run the code blocks whose id is the name of a migration.
  const block = DOCUMENT.test(path) ? text().search(/^(\[|```).*\bid=["']?[VR][\d._]+__/m) : -1;
  return block < 0 ? undefined : script('a migration in a document', block);
}
