/** The graph in the middle of a run, and what any term means there, in terms of the graph before the run. */
import { type EdgeWrite, pairsTested } from './edge-history.js';
import { expand, expandMatch } from './expand.js';
import { ruleOf } from './links.js';
import { isEdgeType } from './names.js';
import * as n from './node-sets.js';
import type { NodeSet } from './node-sets.js';
import * as p from './pair-sets.js';
import type { PairSet } from './pair-sets.js';
import type { AtomPattern } from './pattern.js';
import { nodesChanging, nodesPassing, pairsAgreeing, type PropertyHistory } from './property-history.js';
import { type Cache, memoize, onTerms } from './recursion.js';
import { regressRule } from './regress-match.js';
import * as s from './simplify.js';
import * as t from './terms.js';
import type { Concept, Role, Statement, Term, TermOf } from './terms.js';

/** What has no entry is as it was before the run. */
export class SymbolicState {
  alive: NodeSet = n.oldNodes(t.ANY);
  readonly labels = new Map<string, NodeSet>();
  readonly edges = new Map<string, PairSet>();
  /** By type, in order. */
  readonly edgeWrites = new Map<string, EdgeWrite[]>();
  readonly properties = new Map<string, PropertyHistory>();
  /** The created nodes in scope, by name. */
  readonly created = new Map<string, NodeSet>();

  historyOf(key: string): PropertyHistory {
    return this.properties.get(key) ?? { kind: 'initial', key };
  }
}

/** Reads a state, and is valid until that state changes. No set that it returns has a node that is not alive. */
export class Translator {
  readonly nodes: (concept: Concept) => NodeSet;
  readonly pairs: (role: Role) => PairSet;
  /** The result is a Boolean combination of `exists` and of `match` that cannot be rolled up, over simplified concepts. */
  readonly truth: (statement: Statement) => Statement;

  constructor(
    private readonly state: SymbolicState,
    cache?: Cache<Term, NodeSet | PairSet | Statement>,
  ) {
    const translate = memoize((term: Term) => {
      if (t.isConcept(term)) return this.translateConcept(term);
      return t.isRole(term) ? this.translateRole(term) : this.translateStatement(term);
    }, cache);
    this.nodes = translate as (concept: Concept) => NodeSet;
    this.pairs = translate as (role: Role) => PairSet;
    this.truth = translate as (statement: Statement) => Statement;
  }

  /** The nodes from before the run at which a `keep` fails. */
  losses({ kept, key }: TermOf<'keep'>): Concept {
    const { alive } = this.state;
    if (t.isRole(kept))
      return s.some(p.subtractPairs(p.oldPairs(normalizeRole(kept)), this.pairs(kept)).old, t.ANY);
    const lost =
      key === undefined
        ? s.not(alive.old)
        : s.and([alive.old, nodesChanging(key, this.state.historyOf(key))]);
    return s.and([normalizeConcept(kept), lost]);
  }

  private translateStatement(statement: Statement): Statement {
    switch (statement.kind) {
      case 'exists':
        return n.isInhabited(this.nodes(statement.concept));
      case 'negation':
        return s.negation(this.truth(statement.operand));
      case 'conjunction':
      case 'disjunction':
        return s[statement.kind](statement.operands.map(this.truth));
      case 'match': {
        const expanded = expandMatch(statement);
        if (expanded !== undefined) return this.truth(expanded);
        return regressRule(
          ruleOf(statement),
          [...this.state.alive.fresh.keys()],
          this.pairs,
          rolledUpIfPossible,
        );
      }
      case 'keep':
        return s.negation(s.exists(this.losses(statement)));
      default:
        return this.truth(expand(statement));
    }
  }

  private translateConcept(concept: Concept): NodeSet {
    const { alive, labels, created } = this.state;
    switch (concept.kind) {
      case 'label':
        return n.intersect([labels.get(concept.name) ?? n.oldNodes(concept), alive]);
      case 'nominal':
        return n.intersect([created.get(concept.name) ?? n.oldNodes(concept), alive]);
      case 'property':
      case 'compared':
        return nodesPassing(concept, (key) => this.state.historyOf(key), alive);
      case 'not':
        return n.subtract(alive, this.nodes(concept.operand));
      case 'and':
        return concept === t.ANY ? alive : n.intersect(concept.operands.map(this.nodes));
      case 'or':
        return n.unite(concept.operands.map(this.nodes));
      case 'some':
        return p.sourcesOf(this.pairs(concept.role), this.nodes(concept.target));
      case 'atleast':
        if (concept.count === 0) return alive;
        return p.sourcesOfMany(concept.count, this.pairs(concept.role), this.nodes(concept.target));
      case 'provided':
        return n.onlyIf(this.truth(concept.statement), alive);
      case 'loop':
        return p.loopsOf(this.pairs(concept.role));
    }
  }

  private translateRole(role: Role): PairSet {
    const { alive, edges } = this.state;
    switch (role.kind) {
      case 'edge':
        return p.restrict(alive, edges.get(role.name) ?? p.oldPairs(role), alive);
      case 'tested':
        return pairsTested(role, this.state.edgeWrites.get(role.name) ?? [], alive, this.pairs);
      case 'wildcard': {
        const written = [...edges].filter(([type]) => isEdgeType(type) && !role.except.includes(type));
        const others = p.oldPairs(t.wildcard([...role.except, ...written.map(([type]) => type)]));
        return p.restrict(alive, p.unitePairs([others, ...written.map(([, pairs]) => pairs)]), alive);
      }
      case 'anywhere':
        return p.product(alive, alive);
      case 'same':
        return pairsAgreeing(this.state.historyOf(role.startKey), this.state.historyOf(role.endKey), alive);
      case 'test':
        return p.identityOn(this.nodes(role.concept));
      case 'inverse':
        return p.invert(this.pairs(role.operand));
      case 'star':
        return p.closure(this.pairs(role.operand), alive);
      case 'sequence':
        return this.translateSequence(role);
      case 'union':
        return p.unitePairs(role.operands.map(this.pairs));
      case 'intersection':
        return p.intersectPairs(this.pairs(role.left), this.pairs(role.right));
      case 'difference':
        return p.subtractPairs(this.pairs(role.left), this.pairs(role.right));
    }
  }

  private translateSequence(role: Role): PairSet {
    const { start, core, end } = s.stripTests(role);
    if (core === t.ANYWHERE) return p.product(this.nodes(start), this.nodes(end));
    const parts = core.kind === 'sequence' ? core.operands : [core];
    const joined = parts.map(this.pairs).reduce(p.compose);
    return p.restrict(this.nodes(start), joined, this.nodes(end));
  }
}

function rolledUpIfPossible(premise: AtomPattern, conclusions: readonly AtomPattern[]): Statement {
  const statement = t.match(premise, conclusions);
  return expandMatch(statement) === undefined ? statement : normalize(statement);
}

const unchanged = new Translator(new SymbolicState(), onTerms());

/** An equivalent statement in the form that the solvers take. */
export const normalize: (statement: Statement) => Statement = unchanged.truth;
export const normalizeConcept = (concept: Concept): Concept => unchanged.nodes(concept).old;
export const normalizeRole = (role: Role): Role => unchanged.pairs(role).old;
