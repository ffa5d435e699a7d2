/** The labels, edge types and property keys that a database has. */
import type { Naming } from '../cypher/emit/query.js';
import { append } from '../logic/collections.js';
import { reject } from '../logic/errors.js';
import { symbol, type SymbolKind } from '../logic/vocabulary.js';
import { rowsOf, type RunQuery } from './session.js';

export interface Catalog {
  /** As the files would write them. */
  readonly words: readonly { kind: SymbolKind; name: string }[];
  /** The files treat NFC and NFD alike and the server does not, so this finds the server's spelling. */
  readonly naming: Naming;
}

const WORDS = `
CALL db.labels() YIELD label RETURN 'label' AS kind, label AS name
UNION ALL CALL db.relationshipTypes() YIELD relationshipType RETURN 'edge' AS kind, relationshipType AS name
UNION ALL CALL db.propertyKeys() YIELD propertyKey RETURN 'key' AS kind, propertyKey AS name`;

export async function readCatalog(read: RunQuery): Promise<Catalog> {
  const stored = await rowsOf<{ kind: SymbolKind; name: string }>(read, WORDS);
  const spellings = new Map<string, string[]>();
  for (const { kind, name } of stored) append(spellings, symbol(kind, name.normalize('NFC')), name);
  const spell = (kind: SymbolKind, name: string): string => {
    const found = spellings.get(symbol(kind, name)) ?? [name];
    if (found.length === 1) return found[0];
    return reject(
      `the database has \`${name}\` twice, with its accents encoded in different ways`,
      undefined,
      'rename one of them',
    );
  };
  return {
    words: stored.map(({ kind, name }) => ({ kind, name: name.normalize('NFC') })),
    naming: { spell },
  };
}

/** Migration runners and viewers keep their own records in the database, under these labels. */
export const isToolLabel = (label: string): boolean =>
  /^__(Neo4jMigration|Liquibase|Liquigraph)|^_(Bloom|Neodash)_/.test(label);
