/** The constraints that a server enforces, as statements. */
import { valueTypeOf } from '../cypher/syntax.js';
import * as t from '../logic/terms.js';
import type { Concept, Statement } from '../logic/terms.js';
import { isToolLabel } from './catalog.js';
import { rowsOf, type Run } from './session.js';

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

export interface NamedStatement {
  readonly name: string;
  readonly statement: Statement;
}

export interface Declared {
  readonly constraints: readonly NamedStatement[];
  readonly skipped: readonly { name: string; reason: string }[];
}

export async function readDeclared(read: Run): Promise<Declared> {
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

export const has = (key: string): Concept => t.property(key, { kind: 'present' });

/** The nodes whose value has one of the types, as Cypher writes them. Undefined if the language lacks one. */
export function ofTypes(key: string, types: readonly string[]): Concept | undefined {
  const known = types.map(valueTypeOf);
  return known.every((type) => type !== undefined)
    ? t.or(known.map((type) => t.property(key, { kind: 'type', type })))
    : undefined;
}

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
  const mandatory = t.every(nodes, t.and(keys.map(has)));
  if (enforced !== undefined) {
    if (type === 'NODE_LABEL_EXISTENCE') return t.every(nodes, enforced);
    if (type === 'RELATIONSHIP_SOURCE_LABEL') return t.endpoints(t.edge(subject), enforced, t.ANY);
    if (type === 'RELATIONSHIP_TARGET_LABEL') return t.endpoints(t.edge(subject), t.ANY, enforced);
  }
  if (entityType === 'RELATIONSHIP' && keys.length > 0)
    return `constraints cannot read the properties of edges (${type})`;
  switch (type) {
    case 'UNIQUENESS':
    case 'NODE_PROPERTY_UNIQUENESS':
      return t.unique(nodes, keys);
    case 'NODE_KEY':
      return t.conjunction([mandatory, t.unique(nodes, keys)]);
    case 'NODE_PROPERTY_EXISTENCE':
      return mandatory;
    case 'NODE_PROPERTY_TYPE': {
      const typed = ofTypes(keys[0], (propertyType ?? '').split(' | '));
      return typed === undefined
        ? `the language has no test for the type ${propertyType ?? ''}`
        : t.every(t.and([nodes, has(keys[0])]), typed);
    }
    default:
      return `the kind ${type} is not known`;
  }
}
