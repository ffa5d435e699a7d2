/**
 * Decides whether ZOI concepts can hold at every node of a finite, non-empty graph.
 *
 * It builds a graph of node types in which every demand has a successor. Where there is none, the solver's
 * core is a lemma that excludes the type for good, and the demands that relied on it are met anew. There are
 * finitely many types and commitments, so this ends: in a contradiction, or in a model.
 */
import { getOrCreate } from '../../logic/collections.js';
import { hiddenName, isHidden } from '../../logic/names.js';
import { ANY, type Concept, nominal } from '../../logic/terms.js';
import type { Budget } from '../budget.js';
import { negate, type SatLiteral, signed, TRUE } from '../sat/literal.js';
import { Encoding, type GlobalDemand } from './encoding.js';
import { layOut, type Model } from './model.js';
import { type Cube, type Demanding, Oracle, type Successor, type Valuation } from './oracle.js';
import { type Conflict, isNamed, settlePairs } from './pairs.js';
import { PathSearch, type Waypoint } from './reachability.js';
import { type NodeType, TypeGraph, type TypeLink } from './type-graph.js';
import { Variables } from './variables.js';

const SOME_NODE: GlobalDemand = { trigger: TRUE, concept: ANY, witness: TRUE };

export class Tableau {
  private readonly variables: Variables;
  private readonly encoding: Encoding;
  private readonly oracle: Oracle;
  private readonly reuse: Reuse;
  /** Undefined where the global atoms have to be chosen anew. Lemmas outlive it. */
  private types: TypeGraph | undefined;
  private readonly suppositions = new Map<Concept, SatLiteral>();
  private supposed = TRUE;

  constructor(budget: Budget) {
    this.variables = new Variables(budget);
    this.encoding = new Encoding(this.variables);
    this.oracle = new Oracle(this.variables, this.encoding);
    this.reuse = new Reuse(this.oracle);
  }

  /** The concept must be simplified, and in ZOI. */
  assert(concept: Concept): void {
    this.encoding.assert(concept);
    this.types = undefined;
  }

  /** Like `assert`, but only until the next call. Lemmas hold of all models, so they serve every supposition. */
  suppose(concept: Concept): void {
    const isSupposed = getOrCreate(this.suppositions, concept, () => {
      const literal = this.variables.newGlobal().x;
      this.encoding.assert(concept, literal);
      return literal;
    });
    if (isSupposed !== this.supposed) this.types = undefined;
    this.supposed = isSupposed;
  }

  /** Undefined if there is no model. It can be called again after an interruption by the end of a slice. */
  solve(): Model | undefined {
    for (;;) {
      const types = (this.types ??= this.chooseGlobals());
      if (types === undefined) return undefined;
      if (this.meetNextDemand(types)) continue;
      const outcome = settlePairs(this.oracle, types.needed());
      if (outcome.kind === 'settled') return layOut(this.variables, types, outcome.edges);
      if (outcome.kind !== 'contested') this.separate(types, outcome);
      else {
        this.variables.trackEdgesOf(outcome.name);
        this.types = undefined;
      }
    }
  }

  private chooseGlobals(): TypeGraph | undefined {
    const { solver, same, globals } = this.variables;
    this.oracle.prepare();
    if (!solver.solve([same, this.supposed])) return undefined;
    return new TypeGraph(
      this.oracle,
      new Set(globals.map((global) => signed(global, solver.isTrue(global)))),
    );
  }

  /** False if all are met. Names come last, so that a demand for a named node is what chooses its type. */
  private meetNextDemand(types: TypeGraph): boolean {
    const global = this.encoding.globalDemands.find(
      (demand) => types.globals.has(demand.trigger) && !types.witnesses.has(demand),
    );
    if (global !== undefined) return this.addRoot(types, global);
    const local = types.nextDemand();
    if (local !== undefined) {
      if (local.demand.isStar) this.meetStar(types, local.type, local.demand);
      else this.meetStep(types, local.type, local.demand);
      return true;
    }
    for (const [name, atom] of this.variables.names) {
      if (!types.named.has(name))
        return this.addRoot(types, { trigger: TRUE, concept: nominal(name), witness: atom.y });
    }
    return types.named.size + types.witnesses.size === 0 && this.addRoot(types, SOME_NODE);
  }

  private addRoot(types: TypeGraph, demand: GlobalDemand): true {
    const { oracle } = this;
    const premises = [this.variables.same, demand.witness];
    if (oracle.ask(premises)) {
      types.addWitness(demand, types.add(oracle.readY()));
      return true;
    }
    const cube = oracle.explain(premises);
    this.variables.solver.addClause([demand.trigger, ...cube].map(negate));
    const blamed = new Set(cube);
    const latest = [...types.named.values()].findLast(({ commitment }) =>
      commitment.some((literal) => blamed.has(literal)),
    );
    if (latest === undefined) this.types = undefined;
    else types.drop(latest.type);
    return true;
  }

  private meetStep(types: TypeGraph, from: NodeType, demand: Demanding): void {
    const found = this.oracle.successor(from, demand);
    if (found === undefined) {
      const { atom } = demand;
      this.refute(types, [atom.x, ...this.oracle.explain([demand.demand.advance, atom.x])]);
      return;
    }
    const { valuation, transition, edges } =
      this.reuse.successor(types, from, demand, found.valuation) ?? found;
    types.link({ from, demand, transition, edges, to: types.add(valuation) });
  }

  private meetStar(types: TypeGraph, start: NodeType, state: Demanding): void {
    const result = new PathSearch(this.oracle, (stop) => types.isMet(stop)).run({ valuation: start, state });
    if ('cube' in result) this.refute(types, result.cube);
    else this.linkPath(types, start, state, result.path);
  }

  private linkPath(types: TypeGraph, start: NodeType, state: Demanding, path: readonly Waypoint[]): void {
    const { oracle } = this;
    const links: TypeLink[] = [];
    let [from, demand] = [start, state];
    for (const stop of path) {
      const transition = demand.demand.transitions.filter(({ next }) => next === stop.state)[0];
      const successor = oracle.successor(from, demand, [
        transition.taken,
        ...oracle.atY(stop.valuation.literals),
      ]);
      // The path gave one name two types. The first is committed now, so the next search finds another path.
      if (successor === undefined) return;
      const to = types.add(successor.valuation);
      links.push({ from, demand, transition, to, edges: successor.edges });
      [from, demand] = [to, stop.state];
    }
    // From the end, so that the links of a star never form a cycle.
    for (const link of links.reverse()) if (!link.from.links.has(link.demand)) types.link(link);
  }

  /** Learns that no node is in the cube, whose global literals are committed, and drops the types that are. */
  private refute(types: TypeGraph, cube: Cube): void {
    const { variables } = this;
    this.oracle.exclude(cube);
    const local = cube.flatMap((literal) => {
      const atom = variables.atomOf(literal);
      return atom === undefined ? [] : [{ literal, index: atom.index }];
    });
    variables.solver.budget.charge(types.types.size >> 2);
    for (const type of types.types.values()) {
      if (!local.every(({ literal, index }) => type.literals[index] === literal)) continue;
      // A clause about the commitments alone, so that they never come back together.
      if (isNamed(type))
        variables.solver.addClause(cube.map((literal) => negate(variables.atName(type.names[0], literal))));
      types.drop(type);
    }
  }

  private separate(types: TypeGraph, { kind, first, second, cube }: Conflict): void {
    const { variables } = this;
    const isAboutY = (literal: SatLiteral): boolean => variables.at('x', literal) !== literal;
    const ofFirst = cube.filter((literal) => !isAboutY(literal));
    const ofSecond = cube.filter(isAboutY).map((literal) => variables.at('x', literal));
    const atName = (type: NodeType, part: Cube): Cube =>
      part.map((literal) => variables.atName(type.names[0], literal));
    if (isNamed(second)) this.refute(types, [...ofFirst, ...atName(second, ofSecond)]);
    else if (isNamed(first)) this.refute(types, [...atName(first, ofFirst), ...ofSecond]);
    else if (kind === 'unique') {
      // At most one node is like this, so it can be given a name.
      const sole = variables.name(hiddenName(`sole ${variables.names.size}`));
      variables.markAuxiliary(sole.x);
      this.oracle.exclude([...ofFirst, ...ofSecond, negate(sole.x)]);
      this.types = undefined;
    } else {
      // A new global atom says that some node is like the first; then none is like the second.
      const firstOccurs = variables.newGlobal().x;
      variables.markAuxiliary(firstOccurs);
      this.oracle.exclude([...ofFirst, negate(firstOccurs)]);
      this.oracle.exclude([...ofSecond, firstOccurs]);
      this.types = undefined;
    }
  }
}

// Meets a demand with a type that exists already. A new type brings new demands, so this keeps models small.

const MAX_CANDIDATES = 200;
const ATTEMPTS = 2;
/** With fewer types, a new one is as good as any. */
const MANY_TYPES = 12;
const FIRST_CREDIT = 40;
const CREDIT_FOR_A_SUCCESS = 8;

class Reuse {
  /** For the wider search, which is given up where it keeps failing. */
  private credit = FIRST_CREDIT;

  constructor(private readonly oracle: Oracle) {}

  /** The solver must still have the model in which it found `wanted`. */
  successor(types: TypeGraph, from: NodeType, demand: Demanding, wanted: Valuation): Successor | undefined {
    if (types.types.has(wanted.key)) return undefined;
    const { solver, atoms, labels } = this.oracle.variables;
    // A hidden label stands for more than the tableau sees, so it is never taken on needlessly.
    const hidden: number[] = [];
    for (const [label, { index }] of labels) if (isHidden(label)) hidden.push(index);
    const isWide = types.types.size >= MANY_TYPES && (this.credit += 1 / 8) > 0;
    const forced: number[] = [];
    for (let index = 0; isWide && index < atoms.length; index++)
      if (solver.isForced(atoms[index].y)) forced.push(index);

    const among = (agreeing: readonly number[], attempts: number): Successor | undefined => {
      const marked = agreeing.filter((index) => wanted.literals[index] !== this.oracle.defaults[index]);
      const candidates = types.candidatesWith(marked).slice(-MAX_CANDIDATES);
      solver.budget.charge(candidates.length);
      const needs = agreeing.concat(hidden);
      let left = attempts;
      for (const type of candidates) {
        if (!needs.every((index) => type.literals[index] === wanted.literals[index])) continue;
        if (types.types.get(type.key) !== type) continue;
        const successor = this.oracle.successor(from, demand, this.oracle.atY(type.literals));
        if (successor !== undefined || --left === 0) return successor;
      }
      return undefined;
    };
    // First those that have all that the new type would have; then those that have what it must have.
    const alike = among(wanted.marked, ATTEMPTS);
    if (alike !== undefined || !isWide) return alike;
    const other = among(forced, 2 * ATTEMPTS);
    this.credit += other === undefined ? -1 : CREDIT_FOR_A_SUCCESS;
    return other;
  }
}
