/**
 * Most statements are kept by most scripts for a plain reason: all that the script does can only help them. This
 * sees that from the kinds of its steps alone, without regression or a solver.
 */
import { expand, expandMatch } from './expand.js';
import { parameterName } from './names.js';
import { memoize, memoizeWeakly } from './recursion.js';
import { type Action, allSteps, type Step } from './script.js';
import { stripTests } from './simplify.js';
import { ANY, type Concept, isRole, nominal, type Role, type Statement, type TermOf } from './terms.js';
import { edgeKeysOf, keysOf } from './traverse.js';
import {
  edgeKeySymbol,
  EVERY_EDGE,
  reads,
  symbol,
  symbolOf,
  symbolWrittenBy,
  vocabularyOf,
} from './vocabulary.js';

/** What may happen to a set between the start and the end of a run, as a sum of these. */
type Drift = number;
/** A node or pair that is there at both times joins it. Of a statement: it becomes true. */
const GAINS = 1;
const LOSES = 2;
/** It has a created node, or a pair with one. */
const HAS_NEW = 4;
/** Of a node set: it lacks a created node. */
const LACKS_NEW = 8;
/** Of a role: it has the pair of a created node with itself, which `HAS_NEW` then need not say. */
const STAYS_AT_NEW = 16;
const CHANGES = GAINS | LOSES;

const opposite = (drift: Drift): Drift =>
  ((drift & (GAINS | HAS_NEW)) << 1) | ((drift & (LOSES | LACKS_NEW)) >> 1);
const anyOf = (drifts: readonly Drift[]): Drift => drifts.reduce((sum, drift) => sum | drift, 0);

/** Whether the concept plainly holds of created nodes alone. */
export function isCreated(concept: Concept, created: ReadonlySet<Concept>): boolean {
  const isPart = (part: Concept): boolean => created.has(part);
  return isPart(concept) || (concept.kind === 'and' && concept.operands.some(isPart));
}

function driftOf(step: Step, created: ReadonlySet<Concept>): Drift {
  const { start, end } =
    step.kind === 'edge' ? stripTests(step.pairs) : { start: 'nodes' in step ? step.nodes : ANY, end: ANY };
  const adds = !('change' in step) || step.change === 'add';
  const onOld = 'change' in step ? (adds ? GAINS : LOSES) : CHANGES;
  return (adds ? HAS_NEW : 0) | (isCreated(start, created) || isCreated(end, created) ? 0 : onOld);
}

export class Footprint {
  private readonly nodes = memoize((concept: Concept): Drift => this.ofConcept(concept));
  private readonly pairs = memoize((role: Role): Drift => this.ofRole(role));
  private readonly truth = memoize((statement: Statement): Drift => this.ofStatement(statement));

  private constructor(
    private readonly writes: ReadonlyMap<string, Drift>,
    private readonly creates: boolean,
    private readonly deletes: boolean,
  ) {}

  /** `created` has node sets that hold only created nodes. If it has any, bare nodes come into being. */
  static of(steps: readonly Step[], created: ReadonlySet<Concept>): Footprint {
    const all = allSteps(steps);
    const writes = new Map<string, Drift>();
    for (const step of all) {
      const written = symbolWrittenBy(step);
      if (written !== undefined) writes.set(written, (writes.get(written) ?? 0) | driftOf(step, created));
    }
    const has = (kind: Step['kind']): boolean => all.some((step) => step.kind === kind);
    return new Footprint(writes, created.size > 0 || has('create'), has('delete'));
  }

  static ofAction({ steps, parameters }: Pick<Action, 'steps' | 'parameters'>): Footprint {
    // Outside its block, the name of a created node can be a parameter.
    const names = allSteps(steps).flatMap((step) =>
      step.kind === 'create' && !parameters.includes(step.parameter) ? [parameterName(step.parameter)] : [],
    );
    return Footprint.of(steps, new Set(names.map(nominal)));
  }

  /** False only if no run can change whether the statement holds, as it reads nothing that is written. */
  touches(statement: Statement): boolean {
    const { symbols } = vocabularyOf(statement);
    // A `keep` has no truth before the run that could stay the same.
    if (statement.kind === 'keep') return true;
    if (this.creates || this.deletes) return true;
    for (const word of symbols) if (this.writes.has(word)) return true;
    return symbols.has(EVERY_EDGE) && [...this.writes.keys()].some((word) => reads(symbols, word));
  }

  /** True only if every run from a graph that satisfies the statement ends in one that does. */
  keeps(statement: Statement): boolean {
    for (const word of vocabularyOf(statement).symbols)
      if (this.writes.has(word) || word === EVERY_EDGE) return (this.truth(statement) & LOSES) === 0;
    const kind = Number(this.creates) + 2 * Number(this.deletes);
    return kind === 0 || Footprint.keptWithoutWrites(statement)[kind];
  }

  /** By what a run does to nodes: 1 creates, 2 deletes. That is the same for all scripts. */
  private static readonly keptWithoutWrites = memoizeWeakly((statement: Statement): boolean[] =>
    [0, 1, 2, 3].map(
      (kind) => (new Footprint(new Map(), kind % 2 === 1, kind >= 2).truth(statement) & LOSES) === 0,
    ),
  );

  private get ifCreating(): Drift {
    return this.creates ? HAS_NEW | LACKS_NEW : 0;
  }

  private get ifDeleting(): Drift {
    return this.deletes ? LOSES : 0;
  }

  /** A created node starts with nothing. */
  private ofWord(word: string): Drift {
    const drift = this.writes.get(word) ?? 0;
    return (drift & CHANGES) | (this.ifCreating & (drift | LACKS_NEW));
  }

  private ofStatement(statement: Statement): Drift {
    switch (statement.kind) {
      case 'exists': {
        const drift = this.nodes(statement.concept);
        return (drift & CHANGES) | (drift & HAS_NEW ? GAINS : 0) | this.ifDeleting;
      }
      case 'negation':
        return opposite(this.truth(statement.operand));
      case 'conjunction':
      case 'disjunction':
        return anyOf(statement.operands.map(this.truth));
      case 'match': {
        const expanded = expandMatch(statement);
        if (expanded !== undefined) return this.truth(expanded);
        const parts = statement.children.map((part) =>
          isRole(part) ? this.pairs(part) : this.nodes(part as Concept),
        );
        return this.creates || this.deletes || anyOf(parts) !== 0 ? CHANGES : 0;
      }
      case 'keep': {
        const { kept, key } = statement;
        if (isRole(kept)) return (this.pairs(kept) & LOSES) | this.ifDeleting;
        return key === undefined ? this.ifDeleting : this.ofWord(symbol('key', key)) & LOSES;
      }
      default:
        return this.truth(expand(statement));
    }
  }

  private ofConcept(concept: Concept): Drift {
    switch (concept.kind) {
      case 'label':
        return this.ofWord(symbolOf(concept));
      case 'nominal':
        return this.ifCreating & LACKS_NEW;
      case 'property':
        return this.ofWord(symbolOf(concept));
      case 'compared':
        return anyOf(keysOf(concept).map((key) => this.ofWord(symbol('key', key))));
      case 'not':
        return opposite(this.nodes(concept.operand));
      case 'and':
        return this.ofAll(concept.operands.map(this.nodes));
      case 'or':
        return opposite(this.ofAll(concept.operands.map(this.nodes).map(opposite)));
      case 'some':
      case 'atleast': {
        if (concept.kind === 'atleast' && concept.count === 0) return this.ifCreating & HAS_NEW;
        const [role, target] = [this.pairs(concept.role), this.nodes(concept.target)];
        const isNew = role & HAS_NEW || (role & STAYS_AT_NEW && target & HAS_NEW) ? HAS_NEW : 0;
        const toNew = role & target & HAS_NEW ? GAINS : 0;
        return ((role | target) & CHANGES) | isNew | toNew | this.ifDeleting | (this.ifCreating & LACKS_NEW);
      }
      case 'provided':
        return this.truth(concept.statement) | this.ifCreating;
      case 'loop': {
        const role = this.pairs(concept.role);
        return (role & CHANGES) | (role & ~CHANGES ? HAS_NEW : 0) | (this.ifCreating & LACKS_NEW);
      }
    }
  }

  private ofAll(drifts: readonly Drift[]): Drift {
    const hasNew = drifts.reduce((all, drift) => all & drift, this.ifCreating & HAS_NEW);
    return (anyOf(drifts) & ~HAS_NEW) | hasNew;
  }

  /** More edges can only give it more pairs. A twin that lies apart may come or go with any node. */
  private ofTested(role: TermOf<'tested'>): Drift {
    const [edges, ...apart] = (role.children as Role[]).map(this.pairs);
    const isRewritten = edgeKeysOf(role).some((key) => this.writes.has(edgeKeySymbol(key)));
    const own = edges | (isRewritten ? CHANGES : 0);
    return apart.length === 0
      ? own
      : own | (anyOf(apart) & CHANGES) | (edges & HAS_NEW ? GAINS : 0) | this.ifDeleting;
  }

  private ofRole(role: Role): Drift {
    switch (role.kind) {
      case 'edge':
        return this.ofWord(symbolOf(role)) & ~LACKS_NEW;
      case 'tested':
        return this.ofTested(role);
      case 'wildcard': {
        const types = [...this.writes.keys()].filter((word) => reads(vocabularyOf(role).symbols, word));
        return anyOf(types.map((word) => this.ofWord(word))) & ~LACKS_NEW;
      }
      case 'anywhere':
        return this.ifCreating & HAS_NEW;
      case 'same':
        return anyOf([role.startKey, role.endKey].map((key) => this.ofWord(symbol('key', key)))) & ~LACKS_NEW;
      case 'test': {
        const nodes = this.nodes(role.concept);
        return (nodes & CHANGES) | (nodes & HAS_NEW ? STAYS_AT_NEW : 0);
      }
      case 'inverse':
        return this.pairs(role.operand);
      case 'star': {
        const step = this.pairs(role.operand);
        return step | (step & HAS_NEW ? GAINS : 0) | this.ifDeleting | (this.creates ? STAYS_AT_NEW : 0);
      }
      case 'sequence': {
        // A path between two old nodes that passes a new one both enters it and leaves it.
        const parts = role.operands.map(this.pairs);
        const passesNew = parts.filter((part) => part & HAS_NEW).length > 1 ? GAINS : 0;
        const hasStops = role.operands.filter(({ kind }) => kind !== 'test').length > 1;
        const stays = parts.every((part) => part & STAYS_AT_NEW) ? STAYS_AT_NEW : 0;
        return (anyOf(parts) & ~STAYS_AT_NEW) | passesNew | stays | (hasStops ? this.ifDeleting : 0);
      }
      case 'union':
        return anyOf(role.operands.map(this.pairs));
      case 'intersection': {
        const [left, right] = [role.left, role.right].map(this.pairs);
        const stays = left & ~CHANGES && right & ~CHANGES ? STAYS_AT_NEW : 0;
        return ((left | right) & CHANGES) | (left & right & HAS_NEW) | stays;
      }
      case 'difference':
        return this.pairs(role.left) | opposite(this.pairs(role.right) & CHANGES);
    }
  }
}
