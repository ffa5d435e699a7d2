/** Rewrites the derived statements with `exists`. The result is equivalent, also where a name denotes nothing. */
import { rollUp, rollUpAtFirst } from './roll-up.js';
import * as t from './terms.js';
import { ANY, type Concept, type Role, type Statement, type TermOf } from './terms.js';

type Derived = Exclude<
  Statement,
  { kind: 'exists' | 'negation' | 'conjunction' | 'disjunction' | 'match' | 'keep' }
>;

export function expand(statement: Derived): Statement {
  return t.negation(t.exists(offenders(statement)));
}

/** Undefined if the statement cannot do without its variables. */
export function expandMatch(statement: TermOf<'match'>): Statement | undefined {
  const nodes = rollUp(statement);
  return nodes && t.negation(t.exists(nodes));
}

/** The nodes to show for a statement that fails. */
export function blamedNodes(statement: Statement): Concept {
  switch (statement.kind) {
    case 'exists': {
      const subject = statement.concept.kind === 'and' ? statement.concept.operands.at(0) : undefined;
      return subject?.kind === 'nominal' ? t.and([subject, t.not(statement.concept)]) : t.NONE;
    }
    case 'negation':
      return statement.operand.kind === 'exists' ? statement.operand.concept : t.NONE;
    case 'conjunction':
      return t.or(statement.operands.map(blamedIfShallow));
    case 'disjunction':
      return t.or(statement.operands.slice(-1).map(blamedIfShallow));
    case 'endpoints': {
      const { role, start, end } = statement;
      return t.or([
        t.and([t.some(role, ANY), t.not(start)]),
        t.and([t.some(t.inverse(role), ANY), t.not(end)]),
      ]);
    }
    case 'match':
      return rollUpAtFirst(statement) ?? t.NONE;
    // It fails at nodes of the graph before the run, which `Regression` gives.
    case 'keep':
      return t.NONE;
    default:
      return offenders(statement);
  }
}

/** Whether a nested `or` fails depends on its other parts, so no node is blamed for it. */
const blamedIfShallow = (part: Statement): Concept =>
  part.kind === 'disjunction' ? t.NONE : blamedNodes(part);

function offenders(statement: Derived): Concept {
  switch (statement.kind) {
    case 'every':
      return t.and([statement.subject, t.not(statement.predicate)]);
    case 'disjoint':
      return overlap(statement.concepts);
    case 'endpoints': {
      const { role, start, end } = statement;
      return t.or([t.and([t.some(role, ANY), t.not(start)]), t.some(role, t.not(end))]);
    }
    case 'within':
      return escapingPairs(statement);
    case 'acyclic':
      return t.loop(t.plus(statement.role));
    case 'unique': {
      const agree = statement.keys.map((key) => t.same(key, key)).reduce(t.intersection);
      return t.and([statement.concept, t.some(t.difference(agree, t.IDENTITY), statement.concept)]);
    }
  }
}

/** The nodes in two of the concepts. Halving keeps the size at n log n, where all pairs would be n². */
function overlap(concepts: readonly Concept[]): Concept {
  if (concepts.length < 2) return t.NONE;
  const left = concepts.slice(0, concepts.length >> 1);
  const right = concepts.slice(left.length);
  return t.or([overlap(left), t.and([t.or(left), t.or(right)]), overlap(right)]);
}

/** From a named node, "reached by R but not by S" is a node set (Calvanese, Ortiz and Šimkus, Theorem 16). */
function escapingPairs({ left, right, from }: TermOf<'within'>): Concept {
  const roots = namedStarts(from);
  if (roots === undefined) return t.and([from, t.some(t.difference(left, right), ANY)]);
  const reached = (role: Role, root: Concept): Concept => t.some(t.inverse(role), root);
  return t.or(roots.map((root) => t.and([root, from, t.some(left, t.not(reached(right, root)))])));
}

/** Nominals that together plainly cover the concept. */
export function namedStarts(from: Concept): readonly Concept[] | undefined {
  for (const conjunct of from.kind === 'and' ? from.operands : [from]) {
    const disjuncts = conjunct.kind === 'or' ? conjunct.operands : [conjunct];
    if (disjuncts.every((disjunct) => disjunct.kind === 'nominal')) return disjuncts;
  }
  return undefined;
}
