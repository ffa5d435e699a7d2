/** Further writes that take nodes out of a set which a constraint forbids. */
import { hasDetails } from '../logic/fragment.js';
import type { Change, Constraint } from '../logic/script.js';
import * as r from '../logic/simplify-roles.js';
import * as s from '../logic/simplify.js';
import { normalizeRole } from '../logic/symbolic-state.js';
import * as t from '../logic/terms.js';
import type { Concept, Role } from '../logic/terms.js';
import { conjunctsOf, subterms } from '../logic/traverse.js';
import { type Literal, passes, type PropertyTest } from '../logic/values.js';
import { labelsIn, typeOf } from './concepts.js';
import type { Effect } from './mend.js';
import { breachesOf } from './risks.js';

export type CleanUp = Readonly<
  | { kind: 'label'; nodes: Concept; name: string; change: Change }
  // Without a value, each node gets a UUID.
  | { kind: 'default'; nodes: Concept; key: string; value: Literal | undefined; isMissing: boolean }
  | { kind: 'delete'; nodes: Concept }
  | { kind: 'link'; name: string; along: Role }
  // The edges of this step from the nodes, but for those beside which `unless` leads.
  | { kind: 'unlink'; nodes: Concept; step: Role; unless?: Role }
>;

/**
 * What adds comes before what destroys, and nothing is destroyed but for what the script itself takes away or
 * replaces. `cause` is missing where the constraint is new.
 */
export function cleanUpsOf(
  goal: Constraint,
  cause: Effect | undefined,
  rules: readonly Constraint[],
): CleanUp[] {
  // Deleting a node is no answer to a fault in one of its edges or values.
  if (hasDetails(goal.statement)) return [];
  const breaches = breachesOf(goal.statement);
  const all = [
    ...breaches.flatMap((breach) => completions(breach, rules)),
    ...linksFor(goal, cause),
    ...breaches.flatMap((breach) => (cause === undefined ? [] : removals(breach, cause, rules))),
  ];
  return all.filter((cleanUp) => cause === undefined || !undoes(cleanUp, cause));
}

function undoes(cleanUp: CleanUp, { kind, name, change }: Effect): boolean {
  if (cleanUp.kind === 'label') return kind === 'label' && name === cleanUp.name && change !== cleanUp.change;
  if (cleanUp.kind === 'link') return kind === 'edge' && name === cleanUp.name && change === 'remove';
  return cleanUp.kind === 'default' && kind === 'key' && name === cleanUp.key && change === 'remove';
}

function completions(nodes: Concept, rules: readonly Constraint[]): CleanUp[] {
  const parts = conjunctsOf(nodes);
  return parts.flatMap((part): CleanUp[] => {
    const missing = part.kind === 'not' ? part.operand : undefined;
    if (missing?.kind === 'label') return [{ kind: 'label', nodes, name: missing.name, change: 'add' }];
    if (missing?.kind !== 'property') return [];
    const { key, test } = missing;
    const absent = s.not(t.property(key, { kind: 'present' }));
    const lacking = s.and(parts.map((each) => (each === part ? absent : each)));
    const sets = new Set([lacking, nodes]);
    sets.delete(t.NONE);
    return defaultsFor(key, test, rules).flatMap((value) =>
      [...sets].map((set): CleanUp => ({
        kind: 'default',
        nodes: set,
        key,
        value,
        isMissing: set === lacking,
      })),
    );
  });
}

const PLACEHOLDERS: readonly Literal[] = ['unknown', 0n, 0, false];

function valuesPassing(test: PropertyTest): readonly Literal[] {
  if (test.kind === 'oneOf') return test.values.slice(0, 2);
  if (test.kind !== 'compare') return PLACEHOLDERS.filter((value) => passes(test, value)).slice(0, 1);
  const { bound } = test;
  return typeof bound === 'bigint' ? [0n, bound, bound + 1n, bound - 1n] : [0, bound, bound + 1, bound - 1];
}

/** Those first that pass most of what the constraints ask of the key. */
function defaultsFor(key: string, test: PropertyTest, rules: readonly Constraint[]): (Literal | undefined)[] {
  const terms = [...subterms(rules.map(({ statement }) => statement))];
  const tests = [
    test,
    ...terms.flatMap((term) => (term.kind === 'property' && term.key === key ? [term.test] : [])),
  ];
  const score = (value: Literal): number => tests.filter((each) => passes(each, value)).length;
  const values = [...new Set(tests.flatMap(valuesPassing))]
    .filter((value) => passes(test, value))
    .sort((a, b) => score(b) - score(a))
    .slice(0, 2);
  const isKey = terms.some((term) => term.kind === 'unique' && term.keys.includes(key));
  return isKey && passes(test, '') ? [undefined, ...values] : values;
}

function linksFor({ statement }: Constraint, cause: Effect | undefined): CleanUp[] {
  if (statement.kind !== 'within') return [];
  const left = normalizeRole(r.restrict(statement.from, statement.left, t.ANY));
  const right = normalizeRole(statement.right);
  const name = typeOf(right);
  const { start, core, end } = s.stripTests(left);
  const cleanUps: CleanUp[] = [];
  if (name !== undefined)
    cleanUps.push({ kind: 'link', name, along: right.kind === 'edge' ? left : r.inverse(left) });
  if (cause?.change === 'remove' && typeOf(core) !== undefined && end === t.ANY)
    cleanUps.push({ kind: 'unlink', nodes: start, step: core, unless: right });
  return cleanUps;
}

function removals(nodes: Concept, cause: Effect, rules: readonly Constraint[]): CleanUp[] {
  const parts = conjunctsOf(nodes);
  const unlabelled = labelsIn(nodes).map(
    (name) => ({ kind: 'label', nodes, name, change: 'remove' }) as const,
  );
  // A node that is given one of two labels that exclude each other.
  if (cause.change === 'add')
    return cause.kind === 'label' && parts.length === unlabelled.length ? unlabelled : [];
  const unlinked = parts.flatMap((part): CleanUp[] =>
    part.kind === 'some' && part.target === t.ANY && typeOf(part.role) !== undefined
      ? [{ kind: 'unlink', nodes: s.and(parts.filter((other) => other !== part)), step: part.role }]
      : [],
  );
  if (cause.kind === 'key') return unlinked;
  // A node that has another label besides can go on without this one.
  const secondary = unlabelled.filter(({ name }) =>
    rules.some(
      ({ statement }) =>
        statement.kind === 'every' &&
        statement.subject === t.label(name) &&
        labelsIn(statement.predicate).length > 0,
    ),
  );
  const isOrphan = cause.kind !== 'label' && unlabelled.length > 0 && secondary.length === 0;
  return [...unlinked, ...secondary, ...(isOrphan ? [{ kind: 'delete', nodes } as const] : [])];
}

export const removes = (cleanUp: CleanUp): boolean =>
  cleanUp.kind === 'label'
    ? cleanUp.change === 'remove'
    : cleanUp.kind === 'delete' || cleanUp.kind === 'unlink';

export const isChoice = (cleanUp: CleanUp): boolean => cleanUp.kind === 'default' || removes(cleanUp);

/** Defaults for one key of the same nodes: that for wrong values covers that for missing ones. */
export const topicOf = (cleanUp: CleanUp): string | undefined =>
  cleanUp.kind === 'default' ? JSON.stringify([cleanUp.key, labelsIn(cleanUp.nodes)]) : undefined;
