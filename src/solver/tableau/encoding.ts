/**
 * ZOI concepts as clauses about two nodes. Each `some` becomes an atom. Where it occurs negatively, clauses
 * enforce it when false. Where it occurs positively, it is a demand when true, for the tableau to meet.
 */
import { movesOf, staysAt } from '../../logic/automata/moves.js';
import { getOrCreate } from '../../logic/collections.js';
import { unfold } from '../../logic/fragment.js';
import { memoize } from '../../logic/recursion.js';
import { and, nameCovering, stripTests } from '../../logic/simplify.js';
import { ANYWHERE, type Concept, NONE, type Role, some, type Term, type TermOf } from '../../logic/terms.js';
import { childOccurrences, type Occurrence } from '../../logic/traverse.js';
import { FALSE, negate, type SatLiteral, signed, TRUE } from '../sat/literal.js';
import { endsWithoutEdges } from './ends.js';
import type { Both, StepLiterals, TypeAtom, Variables } from './variables.js';

/** The atom for `some(role, target)`: a single step, or one state of the automaton of a star. */
export interface Modal {
  readonly atom: TypeAtom;
  readonly concept: TermOf<'some'>;
  readonly isStar: boolean;
  demand?: Demand;
  isEnforced?: boolean;
}

export interface Transition {
  readonly role: Role;
  readonly step: StepLiterals;
  /** y is a successor of x by this transition. */
  readonly taken: SatLiteral;
  /** The state that the path goes on in; none after a single step. */
  readonly next?: Modal;
}

export interface Demand {
  /** The node meets the demand without a step. */
  readonly final: Both;
  /** Some transition is taken. */
  readonly advance: SatLiteral;
  readonly transitions: readonly Transition[];
}

/** Where the trigger holds, some node is in the concept. */
export interface GlobalDemand {
  readonly trigger: SatLiteral;
  readonly concept: Concept;
  readonly witness: SatLiteral;
}

/** A restriction that binds nodes with no edge between them. Both literals are about y. */
export interface LooseRestriction {
  readonly source: SatLiteral;
  readonly target: SatLiteral;
}

const NEVER: Both = { x: FALSE, y: FALSE };

export class Encoding {
  readonly modals: Modal[] = [];
  readonly globalDemands: GlobalDemand[] = [];
  readonly looseRestrictions: LooseRestriction[] = [];
  /** When assumed, a star's transition must lead to a node that meets the demand without a further step. */
  readonly finishing: SatLiteral;
  /** The global atoms that ask nothing of the graph when true. */
  readonly harmlessGlobals = new Set<SatLiteral>();

  private readonly modalsByConcept = new Map<Concept, Modal>();
  private readonly arrivals = new Map<Modal, SatLiteral>();
  private readonly positives = new Set<Term>();
  private readonly negatives = new Set<Term>();
  private readonly everywhere = new Set<Term>();
  private readonly nowhere = new Set<Term>();
  private readonly pending: Occurrence[] = [];
  private readonly literals = memoize((concept: Concept): Both => this.encodeConcept(concept));
  private readonly step = memoize((role: Role): StepLiterals => this.encodeStep(role));

  constructor(private readonly variables: Variables) {
    this.finishing = variables.solver.newLiteral();
  }

  /** Where the global condition holds, every node is in the concept. */
  assert(concept: Concept, condition = TRUE): void {
    const whole = { term: concept, positive: true };
    if (condition !== TRUE) this.assertAny([whole], condition);
    // Its outer connectives become clauses as they are, with no variable for them.
    const parts: Occurrence[] = condition === TRUE ? [whole] : [];
    for (const part of parts) {
      const { term, positive } = part;
      const asserted = positive ? this.everywhere : this.nowhere;
      if (asserted.has(term)) continue;
      asserted.add(term);
      if (term.kind === 'not' || term.kind === (positive ? 'and' : 'or'))
        for (const child of childOccurrences(part)) parts.push(child);
      else if (term.kind === 'some' && term.role === ANYWHERE && !positive)
        parts.push({ term: term.target, positive });
      else this.assertAny(term.kind === 'and' || term.kind === 'or' ? childOccurrences(part) : [part]);
    }
    for (let next = this.pending.pop(); next !== undefined; next = this.pending.pop()) this.use(next);
  }

  /** y is where a transition into this state arrives. */
  arrival(state: Modal): SatLiteral {
    return getOrCreate(this.arrivals, state, () => {
      const { solver } = this.variables;
      const arrives = solver.newLiteral();
      solver.addClause([negate(arrives), state.atom.y]);
      solver.addClause([negate(arrives), negate(this.finishing), this.literals(finalOf(state)).y]);
      return arrives;
    });
  }

  private assertAny(choices: readonly Occurrence[], condition = TRUE): void {
    const literals = choices.map(({ term }) => this.literals(term as Concept));
    this.atBothNodes((side) => [
      negate(condition),
      ...choices.map(({ positive }, index) => signed(literals[index][side], positive)),
    ]);
    for (const choice of choices) this.pending.push(choice);
  }

  private atBothNodes(clause: (side: 'x' | 'y') => SatLiteral[]): void {
    this.variables.solver.addClause(clause('x'));
    this.variables.solver.addClause(clause('y'));
  }

  private modal(concept: TermOf<'some'>, isStar: boolean): Modal {
    return getOrCreate(this.modalsByConcept, concept, () => {
      const modal = { atom: this.variables.newAtom(), concept, isStar };
      this.modals.push(modal);
      return modal;
    });
  }

  private encodeConcept(concept: Concept): Both {
    const { variables } = this;
    switch (concept.kind) {
      case 'label':
        return variables.label(concept.name);
      case 'nominal':
        return variables.name(concept.name);
      case 'property':
        return variables.propertyTest(concept);
      case 'not':
        return opposite(this.literals(concept.operand));
      case 'and':
      case 'or':
        return this.gate(concept.kind, concept.operands.map(this.literals));
      case 'loop':
        return this.step(concept.role).self;
      case 'some': {
        if (concept.role === ANYWHERE) return variables.newGlobal();
        const unfolded = unfold(concept);
        return unfolded === undefined
          ? this.modal(concept, concept.role.kind === 'star').atom
          : this.literals(unfolded);
      }
      case 'atleast':
      case 'compared':
      case 'provided':
        throw new Error(`\`${concept.kind}\` is not in ZOI`);
    }
  }

  private gate(connective: 'and' | 'or', operands: readonly Both[]): Both {
    const combine = this.variables.circuit[connective];
    return {
      x: combine(operands.map((operand) => operand.x)),
      y: combine(operands.map((operand) => operand.y)),
    };
  }

  private stepGate(connective: 'and' | 'or', steps: readonly StepLiterals[]): StepLiterals {
    const combine = this.variables.circuit[connective];
    return {
      forward: combine(steps.map((step) => step.forward)),
      backward: combine(steps.map((step) => step.backward)),
      self: this.gate(
        connective,
        steps.map((step) => step.self),
      ),
    };
  }

  private encodeStep(role: Role): StepLiterals {
    const startingIn = (concept: Concept): StepLiterals => {
      const self = this.literals(concept);
      return { forward: self.x, backward: self.y, self };
    };
    const always: Both = { x: TRUE, y: TRUE };
    switch (role.kind) {
      case 'edge':
        return this.variables.edge(role.name);
      case 'anywhere':
        return { forward: TRUE, backward: TRUE, self: always };
      case 'inverse':
        return reversed(this.step(role.operand));
      case 'test': {
        const { same } = this.variables;
        return this.stepGate('and', [
          { forward: same, backward: same, self: always },
          startingIn(role.concept),
        ]);
      }
      case 'sequence': {
        const { start, core, end } = stripTests(role);
        return this.stepGate('and', [startingIn(start), this.step(core), reversed(startingIn(end))]);
      }
      case 'union':
        return this.stepGate('or', role.operands.map(this.step));
      case 'intersection':
        return this.stepGate('and', [this.step(role.left), this.step(role.right)]);
      case 'difference': {
        const { forward, backward, self } = this.step(role.right);
        const outside = { forward: negate(forward), backward: negate(backward), self: opposite(self) };
        return this.stepGate('and', [this.step(role.left), outside]);
      }
      default:
        throw new Error(`the role \`${role.kind}\` is not a single step`);
    }
  }

  private use(occurrence: Occurrence): void {
    const { term, positive } = occurrence;
    const used = positive ? this.positives : this.negatives;
    if (used.has(term)) return;
    used.add(term);
    if (term.kind === 'some') {
      const unfolded = unfold(term);
      if (unfolded !== undefined) {
        this.pending.push({ term: unfolded, positive });
        return;
      }
      if (term.role.kind === 'star') {
        this.useAutomaton(this.modal(term, true), positive);
        return;
      }
      if (term.role === ANYWHERE) this.useGlobal(term, positive);
      else this.useStep(this.modal(term, false), positive);
    }
    for (const child of childOccurrences(occurrence)) this.pending.push(child);
  }

  private useGlobal(concept: TermOf<'some'>, positive: boolean): void {
    const trigger = this.literals(concept).x;
    const target = this.literals(concept.target);
    if (this.positives.has(concept)) this.harmlessGlobals.delete(trigger);
    else this.harmlessGlobals.add(trigger);
    const name = nameCovering(concept.target);
    if (!positive) this.atBothNodes((side) => [trigger, negate(target[side])]);
    else if (name === undefined)
      this.globalDemands.push({ trigger, concept: concept.target, witness: target.y });
    else this.atBothNodes((side) => [negate(trigger), negate(this.variables.name(name)[side]), target[side]]);
  }

  private useStep(modal: Modal, positive: boolean): void {
    const { role, target } = modal.concept;
    if (positive) modal.demand = this.demandOf(NEVER, [this.transition(role, this.literals(target).y)]);
    else this.forbid(modal, role, this.literals(target));
  }

  private useAutomaton(initial: Modal, positive: boolean): void {
    const states = new Set([initial]);
    for (const state of states) {
      if (positive ? state.demand !== undefined : state.isEnforced === true) continue;
      const { role, target } = state.concept;
      const final = this.literals(finalOf(state));
      const moves = movesOf(role).map(({ step, rest }) => ({
        step,
        next: this.modal(some(rest, target) as TermOf<'some'>, true),
      }));
      this.pending.push({ term: finalOf(state), positive });
      for (const { step, next } of moves) {
        this.pending.push({ term: step, positive });
        states.add(next);
      }
      if (positive) {
        state.demand = this.demandOf(
          final,
          moves.map(({ step, next }) => this.transition(step, this.arrival(next), next)),
        );
      } else {
        state.isEnforced = true;
        this.atBothNodes((side) => [state.atom[side], negate(final[side])]);
        for (const { step, next } of moves) this.forbid(state, step, next.atom);
      }
    }
  }

  private transition(role: Role, arrives: SatLiteral, next?: Modal): Transition {
    const step = this.step(role);
    return { role, step, next, taken: this.variables.circuit.and([step.forward, arrives]) };
  }

  private demandOf(final: Both, transitions: readonly Transition[]): Demand {
    return {
      final,
      transitions,
      advance: this.variables.circuit.or(transitions.map((transition) => transition.taken)),
    };
  }

  /** Where the atom is false, the role leads to no node of the target. */
  private forbid({ atom }: Modal, role: Role, target: Both): void {
    const { solver, circuit } = this.variables;
    const { forward, backward, self } = this.step(role);
    solver.addClause([atom.x, negate(forward), negate(target.y)]);
    solver.addClause([atom.y, negate(backward), negate(target.x)]);
    this.atBothNodes((side) => [atom[side], negate(self[side]), negate(target[side])]);
    const { start, end } = endsWithoutEdges(role);
    if (start === NONE) return;
    this.looseRestrictions.push({
      source: circuit.and([negate(atom.y), this.literals(start).y]),
      target: circuit.and([target.y, this.literals(end).y]),
    });
  }
}

const finalOf = ({ concept }: Modal): Concept => and([staysAt(concept.role), concept.target]);
const opposite = ({ x, y }: Both): Both => ({ x: negate(x), y: negate(y) });
const reversed = ({ forward, backward, self }: StepLiterals): StepLiterals => ({
  forward: backward,
  backward: forward,
  self,
});
