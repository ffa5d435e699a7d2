/**
 * Where a write can break a constraint. The constraint forbids some node sets. Each place in such a set that the
 * write can make larger gives a condition: the rest of the set, as it is seen from the node or edge that is written.
 */
import { blamedNodes } from '../logic/expand.js';
import * as r from '../logic/simplify-roles.js';
import * as s from '../logic/simplify.js';
import { normalize, normalizeConcept } from '../logic/symbolic-state.js';
import * as t from '../logic/terms.js';
import { ANY, ANYWHERE, type Concept, NONE, type Role, type Statement } from '../logic/terms.js';
import { conjunctsOf } from '../logic/traverse.js';
import { byPolarity, complement, labelsIn, typeOf } from './concepts.js';
import type { Effect } from './mend.js';

export type End = 'start' | 'end';
export const OTHER_END = { start: 'end', end: 'start' } as const;

/** The write is harmful where all of this holds. A write to a node has only a `start`. */
export interface Risk {
  readonly start: Concept;
  readonly end: Concept;
  /** Whether this path leads from the start to the end. */
  readonly link?: { readonly role: Role; readonly holds: boolean };
  /** The end that may have only so many of these edges. */
  readonly limited?: End;
}

/** Larger constraints give conditions that nobody would read. */
const MAX_SIZE = 200;

/** The statement fails where one of these has a node. */
export function breachesOf(statement: Statement): Concept[] {
  if (statement.size > MAX_SIZE) return [];
  if (statement.kind === 'conjunction') return statement.operands.flatMap(breachesOf);
  const blamed = statement.kind === 'disjunction' ? NONE : blamedNodes(statement);
  return casesOf(blamed === NONE ? s.everywhere(normalize(t.negation(statement))) : normalizeConcept(blamed));
}

/** Splits `A & !(B & C)` into `A & !B` and `A & !C`. */
function casesOf(concept: Concept): Concept[] {
  if (concept.kind === 'or') return concept.operands.flatMap(casesOf);
  const parts = conjunctsOf(concept).flatMap((part) =>
    part.kind === 'not' ? conjunctsOf(complement(part.operand)) : [part],
  );
  const last = parts.at(-1);
  if (last?.kind !== 'or') return [s.and(parts)];
  return last.operands.map((operand) => s.and([...parts.slice(0, -1), operand]));
}

interface Surroundings {
  readonly positive: boolean;
  /** What holds where the path in hand starts, and where it ends. */
  readonly near: Concept;
  readonly far: Concept;
  readonly link?: Risk['link'];
  /** The number of far nodes that is one too many. */
  readonly count?: number;
  /** The star that it is a step of, and what holds where that starts. */
  readonly under?: { readonly star: Role; readonly origin: Concept };
}

type Place = Surroundings & { readonly term: Concept | Role };

function* placesIn(concept: Concept, positive: boolean, near: Concept): Generator<Place, void> {
  switch (concept.kind) {
    case 'not':
      return yield* placesIn(concept.operand, !positive, near);
    case 'and':
    case 'or':
      for (const operand of concept.operands) {
        const others = concept.operands.filter((other) => other !== operand);
        const needed = (concept.kind === 'and') !== positive ? [] : positive ? others : others.map(s.not);
        yield* placesIn(operand, positive, s.and([near, ...needed]));
      }
      return;
    case 'some':
    case 'atleast': {
      const { role, target } = concept;
      const count = concept.kind === 'atleast' && typeOf(role) !== undefined ? concept.count : undefined;
      yield* placesAlong(role, { positive, near, far: target, count });
      return yield* placesIn(target, positive, r.reachedFrom(near, role));
    }
    case 'loop': {
      const step = r.repeatedStep(concept.role);
      const parts = partsOf(step ?? concept.role);
      for (const [index, part] of parts.entries()) {
        const around = [...parts.slice(index + 1), r.star(step ?? t.IDENTITY), ...parts.slice(0, index)];
        const link = { role: r.inverse(r.sequence(around)), holds: true };
        yield* placesAlong(part, { positive, near: index === 0 ? near : ANY, far: ANY, link });
      }
      return;
    }
    default:
      yield { term: concept, positive, near, far: ANY };
  }
}

const partsOf = (role: Role): readonly Role[] => (role.kind === 'sequence' ? role.operands : [role]);

function* placesAlong(role: Role, around: Surroundings): Generator<Place, void> {
  const { positive, near, far } = around;
  switch (role.kind) {
    case 'edge':
    case 'inverse':
      yield { ...around, term: role };
      return;
    case 'test':
      return yield* placesIn(role.concept, positive, s.and([near, far]));
    case 'union':
      for (const operand of role.operands) yield* placesAlong(operand, around);
      return;
    case 'star':
      return yield* placesAlong(role.operand, {
        positive,
        near: r.reachedFrom(near, role),
        far: s.some(role, far),
        under: { star: role, origin: near },
      });
    case 'sequence':
      for (const [index, part] of role.operands.entries()) {
        yield* placesAlong(part, {
          positive,
          near: r.reachedFrom(near, r.sequence(role.operands.slice(0, index))),
          far: s.some(r.sequence(role.operands.slice(index + 1)), far),
        });
      }
      return;
    case 'intersection':
    case 'difference': {
      const holds = role.kind === 'intersection';
      yield* placesAlong(role.left, { ...around, link: { role: role.right, holds } });
      const link = { role: role.left, holds: true };
      return yield* placesAlong(role.right, { ...around, positive: positive === holds, link });
    }
    default:
  }
}

/** For a property, the conditions speak of its new value. `peers` are the other nodes that may get the same label. */
export function risksOf(statement: Statement, effect: Effect, peers: Concept = NONE): Risk[] {
  const risks = breachesOf(statement)
    .flatMap((breach) => [...placesIn(breach, true, ANY)])
    .flatMap((place) =>
      effect.kind === 'edge'
        ? edgeRisks(place, effect)
        : [{ start: nodeRisk(place, effect, peers), end: ANY }],
    )
    .filter(({ start, end }) => start !== NONE && end !== NONE);
  const keyOf = ({ start, end, link }: Risk): string => [start.id, end.id, link?.role.id, link?.holds].join();
  return [...new Map(risks.map((risk) => [keyOf(risk), risk])).values()];
}

function nodeRisk({ term, positive, near, far, under }: Place, effect: Effect, peers: Concept): Concept {
  const { kind, name, change } = effect;
  if (kind === 'key')
    return term.kind === 'property' && term.key === name
      ? s.and([near, positive ? term : s.not(term)])
      : NONE;
  if (kind === 'label') {
    if (term !== t.label(name) || positive !== (change === 'add')) return NONE;
    const withPeers = byPolarity((part, grows) => (part === term && grows ? s.or([term, peers]) : undefined));
    return positive ? normalizeConcept(withPeers(near)) : near;
  }
  // A deleted node is missed by those that need an edge to it, and by a statement that needs it to exist.
  if (t.isRole(term)) {
    const isRepeated = under?.star === r.star(term);
    const needed = isRepeated ? s.some(t.plus(r.inverse(term)), under.origin) : r.reachedFrom(near, term);
    return positive ? NONE : s.and([needed, ...labelsIn(far).map(t.label)]);
  }
  if (term.kind === 'nominal' && positive) return term;
  return !positive && near === ANY ? term : NONE;
}

function edgeRisks(
  { term, positive, near, far, link, count, under }: Place,
  { name, change }: Effect,
): Risk[] {
  if (!t.isRole(term) || typeOf(term) !== name) return [];
  const oriented = (risk: Risk): Risk =>
    term.kind === 'edge'
      ? risk
      : {
          start: risk.end,
          end: risk.start,
          link: risk.link && { ...risk.link, role: r.inverse(risk.link.role) },
          limited: risk.limited && OTHER_END[risk.limited],
        };
  if (positive && change === 'add' && count !== undefined)
    return [oriented({ start: s.and([near, s.atleast(count - 1, term, far)]), end: far, limited: 'start' })];
  if (positive === (change === 'add')) return [oriented({ start: near, end: far, link })];
  if (change === 'remove' || link !== undefined) return [];
  // An edge that takes the place of another has to serve as well as that did.
  const astray: Risk[] = [{ start: ANY, end: complement(far) }];
  if (under !== undefined && under.star !== ANYWHERE) {
    const cycle = { start: ANY, end: ANY, link: { role: r.inverse(under.star), holds: true } };
    astray.unshift(cycle, { start: ANY, end: complement(under.origin) });
  }
  return astray.map(oriented);
}

/** Each alone, so that no more is ruled out than must be, and all together. Mere labels are best ruled out at once. */
export function guardsFrom(risks: readonly Risk[]): (readonly Risk[])[] {
  const alone = risks.map((risk) => [risk]);
  if (risks.length < 2) return alone;
  const arePlain = risks.every(({ start, end, link }) => start.kind === 'label' && end === ANY && !link);
  return arePlain ? [risks, ...alone] : [...alone, risks];
}
