/** A script that renames a word breaks the constraints that still have the old one. The remedy lies in those. */
import type { CypherStatement } from '../cypher/parse/ast.js';
import { sketchOf } from '../cypher/parse/sketch.js';
import { syntaxIn } from '../cypher/parse/walk.js';
import { allSteps, type Constraint, type Step } from '../logic/script.js';
import { symbol, type SymbolKind, vocabularyOf } from '../logic/vocabulary.js';
import { isAction } from '../verify/verifier.js';
import { isSameEffect } from './mend.js';
import type { Trial } from './trial.js';
import { code } from './wording.js';

interface Rename {
  readonly kind: SymbolKind;
  readonly from: string;
  readonly to: string;
}

const APOC_KINDS: Partial<Record<string, SymbolKind>> = {
  'apoc.refactor.rename.label': 'label',
  'apoc.refactor.rename.type': 'edge',
  'apoc.refactor.rename.nodeProperty': 'key',
};

const calledIn = (statement: CypherStatement): Rename[] =>
  syntaxIn(statement).flatMap((part) => {
    const kind = part.kind === 'call' ? APOC_KINDS[part.name] : undefined;
    const [from, to] =
      part.kind === 'call' ? part.arguments.map((each) => (each.kind === 'literal' ? each.value : null)) : [];
    return kind !== undefined && typeof from === 'string' && typeof to === 'string' ? { kind, from, to } : [];
  });

/** Two words in one place: labels of one node, edges between the same two, or a key and its copy. */
function pairedIn(statement: CypherStatement): Rename[] {
  const { nodes, edges, assignments } = sketchOf(statement);
  return [
    ...nodes.flatMap(({ names }) =>
      [...names].flatMap((from) => [...names].map((to): Rename => ({ kind: 'label', from, to }))),
    ),
    ...edges.flatMap((old) =>
      edges.flatMap((edge): Rename | [] =>
        edge.from === old.from && edge.to === old.to ? { kind: 'edge', from: old.type, to: edge.type } : [],
      ),
    ),
    ...assignments.flatMap(({ key, value }): Rename | [] =>
      key !== undefined && value.kind === 'property' ? { kind: 'key', from: value.key, to: key } : [],
    ),
  ];
}

function copiedBy(step: Step): Rename[] {
  if (step.kind === 'set')
    return step.value.kind === 'copy' ? [{ kind: 'key', from: step.value.key, to: step.key }] : [];
  if (step.kind !== 'label' && step.kind !== 'edge') return [];
  const old = step.kind === 'label' ? step.nodes : step.pairs;
  return old.kind === step.kind && 'name' in old ? [{ kind: step.kind, from: old.name, to: step.name }] : [];
}

function renamesIn({ job: { program }, mender }: Trial): Rename[] {
  const statements = isAction(program) ? [] : program.file.statements;
  const copies = isAction(program) ? allSteps(program.steps).flatMap(copiedBy) : statements.flatMap(pairedIn);
  const does = (kind: SymbolKind, name: string, change: 'add' | 'remove'): boolean =>
    mender.sites.some(({ effect }) => isSameEffect(effect, { kind, name, change }));
  return [
    ...copies.filter(({ kind, from, to }) => does(kind, from, 'remove') && does(kind, to, 'add')),
    ...statements.flatMap(calledIn),
  ];
}

/** What to tell the user about each goal that has a word which the script replaces by one that no constraint has. */
export function renamesFor(script: Trial): Map<Constraint, string> {
  const mentioning = (kind: SymbolKind, name: string): Constraint[] =>
    script.job.terms.goals.filter(({ statement }) => vocabularyOf(statement).symbols.has(symbol(kind, name)));
  return new Map(
    renamesIn(script).flatMap(({ kind, from, to }) => {
      const outdated = mentioning(kind, to).length === 0 ? mentioning(kind, from) : [];
      const advice = `this renames ${code(from)} to ${code(to)}, so rename it in these constraints: ${outdated.map(({ name }) => code(name)).join(', ')}`;
      return outdated.map((goal) => [goal, advice] as const);
    }),
  );
}
