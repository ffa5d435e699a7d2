/** The constraints that a server enforces, as statements. */
import type { Declaration } from '../cypher/parse/ast.js';
import { statementOf } from '../cypher/server/declaration.js';
import type { NamedStatement } from '../language/print-rules.js';
import * as t from '../logic/terms.js';
import type { Statement } from '../logic/terms.js';
import { isToolLabel } from './catalog.js';
import { rowsOf, type RunQuery } from './session.js';

/** A row of `SHOW CONSTRAINTS`. Releases before graph types have no `enforcedLabel`. */
export interface ConstraintRow {
  readonly name: string;
  readonly type: string;
  readonly entityType: string;
  readonly labelsOrTypes: readonly string[];
  readonly properties?: readonly string[] | null;
  readonly propertyType?: string | null;
  readonly enforcedLabel?: string | null;
}

export interface Declared {
  readonly constraints: readonly NamedStatement[];
  readonly skipped: readonly { name: string; reason: string }[];
}

export async function readDeclared(read: RunQuery): Promise<Declared> {
  return translateDeclared(await rowsOf<ConstraintRow>(read, 'SHOW CONSTRAINTS YIELD * ORDER BY name'));
}

export function translateDeclared(rows: readonly ConstraintRow[]): Declared {
  const translated = rows
    .filter((row) => !row.labelsOrTypes.some(isToolLabel))
    .map((row) => ({ name: row.name, result: translate(row) }));
  return {
    constraints: translated.flatMap(({ name, result }) =>
      typeof result === 'string' ? [] : [{ name, statement: result }],
    ),
    skipped: translated.flatMap(({ name, result }) =>
      typeof result === 'string' ? [{ name, reason: result }] : [],
    ),
  };
}

/** By the kind without its `NODE_` or `RELATIONSHIP_`. */
const REQUIREMENTS: Partial<Record<string, Declaration['must']>> = {
  UNIQUENESS: 'unique',
  PROPERTY_UNIQUENESS: 'unique',
  KEY: 'key',
  PROPERTY_EXISTENCE: 'present',
};

/** The statement, or why there is none. */
function translate({
  type,
  entityType,
  labelsOrTypes,
  properties,
  propertyType,
  enforcedLabel,
}: ConstraintRow): Statement | string {
  const [subject, keys] = [labelsOrTypes[0], properties ?? []];
  const nodes = t.label(subject);
  const enforced = typeof enforcedLabel === 'string' ? t.label(enforcedLabel) : undefined;
  if (enforced !== undefined) {
    if (type === 'NODE_LABEL_EXISTENCE') return t.every(nodes, enforced);
    if (type === 'RELATIONSHIP_SOURCE_LABEL') return t.endpoints(t.edge(subject), enforced, t.ANY);
    if (type === 'RELATIONSHIP_TARGET_LABEL') return t.endpoints(t.edge(subject), t.ANY, enforced);
  }
  const kind = type.replace(/^(NODE|RELATIONSHIP)_/, '');
  const must = kind === 'PROPERTY_TYPE' ? (propertyType ?? '').split(' | ') : REQUIREMENTS[kind];
  if (must === undefined) return `the kind ${type} is not known`;
  return (
    statementOf({ labelOrType: subject, isOnEdges: entityType === 'RELATIONSHIP', keys, must }) ??
    `the language has no test for the type ${propertyType ?? ''}`
  );
}
