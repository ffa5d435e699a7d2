/** First constraints for a project, from its migrations alone. */
import type { CypherStatement, Declaration, SchemaElement } from '../cypher/parse/ast.js';
import { idOf, schemaChangeOf } from '../cypher/parse/schema-changes.js';
import { endsIn, type PatternSketch, sketchOf } from '../cypher/parse/sketch.js';
import { syntaxIn } from '../cypher/parse/walk.js';
import { statementOf } from '../cypher/server/declaration.js';
import type { NamedStatement } from '../language/print-rules.js';
import { append } from '../logic/collections.js';
import type { Problem } from '../logic/errors.js';
import * as t from '../logic/terms.js';
import { LabelOverlaps } from './assumptions/labels.js';

/** The constraints that the server has after the statements. */
export function declaredBy(statements: readonly CypherStatement[], warnings: Problem[]): NamedStatement[] {
  const elements = new Map<string, SchemaElement>();
  for (const statement of statements) {
    const asserts = syntaxIn(statement).some(
      (part) => part.kind === 'call' && part.name === 'apoc.schema.assert',
    );
    const change = asserts ? 'unread' : schemaChangeOf(statement);
    if (change === 'unread')
      warnings.push({
        message: 'what this does to the constraints of the server is not understood',
        span: statement.span,
        help: 'add or remove those rules by hand',
      });
    if (typeof change !== 'object') continue;
    if (change.operation === 'set') elements.clear();
    for (const element of change.elements)
      if (change.operation === 'drop') elements.delete(element.id);
      else if (change.operation !== 'add' || ![...elements.values()].some((old) => isSame(old, element)))
        elements.set(element.id, element);
  }
  const rules = [...elements.values()].flatMap(
    ({ name, declarations, memberships = [] }): NamedStatement[] => [
      ...memberships.flatMap((rule) => {
        const [own, statement] = [
          'type' in rule ? `${rule.type}_ends` : `${rule.label}_is_${rule.implied}`,
          statementOf(rule),
        ];
        return statement === undefined ? [] : { name: own, statement };
      }),
      ...declarations.flatMap((declaration) => {
        const [own, statement] = [name ?? nameOf(declaration), statementOf(declaration)];
        if (statement === undefined)
          warnings.push({ message: `\`${own}\` is left out: the language has no test for its type` });
        return statement === undefined ? [] : { name: own, statement };
      }),
    ],
  );
  return rules.filter(
    (rule, index) => rules.findIndex(({ statement }) => statement === rule.statement) === index,
  );
}

/** The server creates no second constraint that has the name of another, or says the same. */
const isSame = (one: SchemaElement, other: SchemaElement): boolean =>
  one.id === other.id ||
  ([one, other].every(({ memberships }) => memberships === undefined) &&
    one.declarations.map(idOf).join() === other.declarations.map(idOf).join());

const nameOf = ({ labelOrType, keys, must }: Declaration): string =>
  [labelOrType, ...keys, typeof must === 'string' ? must : 'type'].join('_');

function endsRule(type: string, sides: readonly (readonly string[])[]): NamedStatement[] {
  const [from, to] = sides.map((labels) => (labels.length === 0 ? t.ANY : t.or(labels.map(t.label))));
  return sides.flat().length === 0
    ? []
    : [{ name: `${type}_ends`, statement: t.endpoints(t.edge(type), from, to) }];
}

/** What the patterns suggest, and the declared constraints do not settle. */
export function guessedFrom(
  statements: readonly CypherStatement[],
  declared: readonly NamedStatement[],
): NamedStatement[] {
  const sketches = statements.map(sketchOf);
  const known = declared.map(({ statement }) => statement);
  const parts = known.flatMap((statement) =>
    statement.kind === 'conjunction' ? statement.operands : statement,
  );
  const hasEnds = (type: string): boolean =>
    known.some((rule) => rule.kind === 'endpoints' && rule.role === t.edge(type));
  const keys = new Map<string, (readonly string[])[]>();
  for (const merge of sketches.flatMap(({ mergeKeys }) => mergeKeys)) append(keys, merge.label, merge.keys);
  return [
    ...kindsIn(sketches, known).map((labels) => ({
      name: 'kinds',
      statement: t.disjoint(labels.map(t.label)),
    })),
    ...[...endsIn(sketches)]
      .sort(byFirst)
      .flatMap(([type, sides]) => (hasEnds(type) ? [] : endsRule(type, sides))),
    ...[...keys].sort(byFirst).flatMap(([label, used]) => {
      // A key must be among the properties of every MERGE, or one of them could break it.
      const common = used[0].filter((key) => used.every((each) => each.includes(key)));
      const isSettled = parts.some((rule) => rule.kind === 'unique' && rule.concept === t.label(label));
      const isUsed = used.some(({ length }) => length === common.length);
      return isUsed && !isSettled
        ? { name: [label, ...common, 'unique'].join('_'), statement: t.unique(t.label(label), common) }
        : [];
    }),
  ];
}

const byFirst = ([one]: readonly [string, unknown], [other]: readonly [string, unknown]): number =>
  one < other ? -1 : 1;

/** Sets of labels of which no two are seen on one node, with each label in one of them at least. */
function kindsIn(sketches: readonly PatternSketch[], rules: readonly t.Statement[]): string[][] {
  const groups = sketches.flatMap(({ nodes }) => nodes.map(({ names }) => names));
  const overlaps = new LabelOverlaps(rules, groups, new Set(sketches.flatMap(({ roaming }) => roaming)));
  const labels = [...new Set(groups.flatMap((group) => [...group]))].sort();
  const kinds: string[][] = [];
  for (const first of labels) {
    if (kinds.some((kind) => kind.includes(first))) continue;
    const kind = [first];
    for (const label of labels)
      if (kind.every((other) => other !== label && !overlaps.areTogether(label, other))) kind.push(label);
    if (kind.length > 1) kinds.push(kind.sort());
  }
  return kinds;
}
