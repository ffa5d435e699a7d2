/**
 * Replaces what ZOI cannot say by hidden labels and edge types that nothing constrains. The result is weaker:
 * any model of the original is a model of it, once each hidden symbol is given the value of its definition.
 */
import { getOrCreate } from '../../logic/collections.js';
import { isInFragment, isSimple } from '../../logic/fragment.js';
import { hiddenName } from '../../logic/names.js';
import { memoize } from '../../logic/recursion.js';
import * as r from '../../logic/simplify-roles.js';
import * as s from '../../logic/simplify.js';
import * as t from '../../logic/terms.js';
import { ANY, type Concept, type Role, type Term, type TermOf } from '../../logic/terms.js';
import { subterms } from '../../logic/traverse.js';

type Leaf = TermOf<'nominal' | 'property' | 'same'>;
export type HiddenLabel = { readonly symbol: Concept; readonly definition: TermOf<'atleast' | 'loop'> };
export type HiddenEdge = { readonly symbol: TermOf<'edge'>; readonly definition: Role };
export type HiddenSymbol = HiddenLabel | HiddenEdge;

export const isHiddenEdge = (hidden: HiddenSymbol): hidden is HiddenEdge => hidden.symbol.kind === 'edge';

/** Splitting a path on what is removed from it doubles it, so only small paths are split. */
const MAX_SPLIT_SIZE = 400;

export class Abstraction {
  /** By symbol. A definition has only ZOI terms below its top. */
  readonly hidden = new Map<Term, HiddenSymbol>();
  /** For each `match`, a concept that stands for its truth: all nodes, or none. */
  readonly flags = new Map<TermOf<'match'>, Concept>();
  /** The concept must be simplified. One that is in ZOI stays equivalent. */
  readonly concept = memoize((concept: Concept): Concept => this.abstractConcept(concept));

  private readonly found = new Set<Leaf>();
  /** Concepts that were taken over as they are, and whose leaves have not been looked for. */
  private readonly unsearched: Term[] = [];
  private readonly symbols = new Map<Term, Term>();
  private readonly path = memoize((role: Role): Role => this.abstractPath(role));
  /** Like `path`, but the result is a simple role. */
  private readonly step = memoize((role: Role): Role => this.abstractStep(role));

  /** Every name, property test and comparison of values that was met, in definitions too. */
  get leaves(): ReadonlySet<Leaf> {
    for (const term of subterms(this.unsearched.splice(0)))
      if (term.kind === 'nominal' || term.kind === 'property') this.found.add(term);
    return this.found;
  }

  private abstractConcept(concept: Concept): Concept {
    if (isInFragment(concept)) {
      this.unsearched.push(concept);
      return concept;
    }
    switch (concept.kind) {
      case 'label':
      case 'nominal':
      case 'property':
      case 'compared':
        return concept;
      case 'not':
        return s.not(this.concept(concept.operand));
      case 'and':
      case 'or':
        return s[concept.kind](concept.operands.map(this.concept));
      case 'some':
        return s.some(this.path(concept.role), this.concept(concept.target));
      case 'atleast':
        return this.hideLabel(
          t.atleast(concept.count, this.path(concept.role), this.concept(concept.target)),
        );
      case 'provided':
        return getOrCreate(this.flags, concept.statement, () =>
          s.some(t.ANYWHERE, t.label(hiddenName(`match ${this.flags.size}`))),
        );
      case 'loop':
        return this.abstractLoop(concept.role);
    }
  }

  private abstractLoop(role: Role): Concept {
    const loopOf = (part: Role): Concept => this.concept(s.loop(part));
    if (isSimple(role)) return s.loop(this.path(role));
    if (role.kind === 'union') return s.or(role.operands.map(loopOf));
    if (role.kind === 'intersection') return s.and([loopOf(role.left), loopOf(role.right)]);
    if (role.kind === 'difference') return s.and([loopOf(role.left), s.not(loopOf(role.right))]);
    if (role.kind === 'sequence') {
      const [first, ...others] = role.operands;
      const back = r.inverse(r.sequence(others));
      if (isSimple(first) && isSimple(back)) return this.concept(s.some(r.intersection(first, back), ANY));
    }
    return this.hideLabel(t.loop(this.path(role)));
  }

  private abstractPath(role: Role): Role {
    switch (role.kind) {
      case 'edge':
      case 'inverse':
      case 'anywhere':
        return role;
      case 'wildcard':
      case 'tested':
        throw new Error(`\`${role.kind}\` was not replaced by plain edge types`);
      case 'same':
        this.found.add(role);
        return this.hideEdge(role);
      case 'test':
        return t.test(this.concept(role.concept));
      case 'star':
        return r.star(this.path(role.operand));
      case 'sequence':
      case 'union':
        return r[role.kind](role.operands.map(this.path));
      case 'intersection':
        return this.step(role);
      case 'difference': {
        const { start, core, end } = s.stripTests(role.right);
        if (isSimple(role.left) || core !== t.ANYWHERE || role.size > MAX_SPLIT_SIZE) return this.step(role);
        return this.path(
          r.union([r.restrict(s.not(start), role.left, ANY), r.restrict(ANY, role.left, s.not(end))]),
        );
      }
    }
  }

  private abstractStep(role: Role): Role {
    if (role.kind === 'intersection' || role.kind === 'difference')
      return r[role.kind](this.step(role.left), this.step(role.right));
    if (isSimple(role)) return this.path(role);
    if (role.kind === 'union') return r.union(role.operands.map(this.step));
    const throughName = role.kind === 'sequence' ? splitAtName(role.operands) : undefined;
    if (throughName !== undefined) return this.path(throughName);
    const { start, core, end } = s.stripTests(role);
    if (core !== role) return r.restrict(this.concept(start), this.step(core), this.concept(end));
    const hidden = this.hideEdge(this.path(role));
    return role.kind === 'star' ? r.union([t.IDENTITY, hidden]) : hidden;
  }

  private hideLabel(definition: Concept): Concept {
    const known = this.symbols.get(definition);
    if (known !== undefined) return known as Concept;
    return this.register({ symbol: t.label(this.nextName()), definition } as HiddenLabel);
  }

  private hideEdge(definition: Role): Role {
    const backward = r.inverse(definition);
    const known = (this.symbols.get(definition) ?? this.symbols.get(backward)) as Role | undefined;
    if (known !== undefined) return this.symbols.has(definition) ? known : r.inverse(known);
    return this.register({ symbol: t.edge(this.nextName()), definition } as HiddenEdge);
  }

  private nextName(): string {
    return hiddenName(String(this.hidden.size));
  }

  private register<Entry extends HiddenSymbol>(hidden: Entry): Entry['symbol'] {
    this.hidden.set(hidden.symbol, hidden);
    this.symbols.set(hidden.definition, hidden.symbol);
    return hidden.symbol;
  }
}

/** A path through a named node joins all that lead to it with all that it leads to. */
function splitAtName(parts: readonly Role[]): Role | undefined {
  const index = parts.findIndex((part) => part.kind === 'test' && s.nameCovering(part.concept) !== undefined);
  if (index < 0) return undefined;
  const before = r.sequence(parts.slice(0, index + 1));
  return r.product(s.some(before, ANY), r.reachedFrom(ANY, r.sequence(parts.slice(index))));
}
