/**
 * TR_α (Calvanese, Ortiz and Šimkus, Definition 23): a graph satisfies the regression of a statement exactly
 * if the run of the action on it aborts or ends in a graph that satisfies the statement.
 *
 * The paper substitutes into the statement, last step first. Composing the substitutions first step first
 * gives the same result and serves all statements at once. A conditional becomes a guard on each of its
 * steps, so with shared terms the result grows linearly.
 */
import { append } from './collections.js';
import { blamedNodes } from './expand.js';
import { parameterName } from './names.js';
import * as n from './node-sets.js';
import * as p from './pair-sets.js';
import type { PropertyHistory } from './property-history.js';
import { type Action, type AssignedValue, propertiesFor, type Step } from './script.js';
import * as s from './simplify.js';
import { SymbolicState, Translator } from './symbolic-state.js';
import { ANY, type Concept, edge, label, NONE, type Statement, tested, TRUE } from './terms.js';

export interface Requirement {
  readonly step: Step;
  /** This step does not abort the run. */
  readonly passed: Statement;
}

/** Every statement that it gives is about the graph before the run. */
export class Regression {
  readonly requirements: Requirement[] = [];
  /** The run does not abort. */
  readonly completes: Statement;
  /** The statement holds after the run, supposing that it completes. */
  readonly after: (statement: Statement) => Statement;
  /** The nodes that are in the concept after the run, but for those that it creates. */
  readonly nodesAfter: (concept: Concept) => Concept;

  /** The nodes to show where the statement fails after the run. */
  readonly blamed: (statement: Statement) => Concept;

  private readonly state = new SymbolicState();
  private createdCount = 0;

  constructor(action: Pick<Action, 'steps'>) {
    this.runBlock(action.steps, TRUE);
    this.completes = s.conjunction(this.requirements.map((requirement) => requirement.passed));
    const atEnd = new Translator(this.state);
    this.after = atEnd.truth;
    this.nodesAfter = (concept) => atEnd.nodes(concept).old;
    this.blamed = (statement) =>
      statement.kind === 'keep' ? atEnd.losses(statement) : this.nodesAfter(blamedNodes(statement));
  }

  /** TR_α of the statement. */
  regress(statement: Statement): Statement {
    return s.disjunction([s.negation(this.completes), this.after(statement)]);
  }

  /** The run completes, and ends where the statement is false. */
  breaks(statement: Statement): Statement {
    return s.conjunction([this.completes, s.negation(this.after(statement))]);
  }

  private runBlock(steps: readonly Step[], guard: Statement): void {
    for (const step of steps) this.runStep(step, guard);
    for (const step of steps)
      if (step.kind === 'create') this.state.created.delete(parameterName(step.parameter));
  }

  private runStep(step: Step, guard: Statement): void {
    const { state } = this;
    const now = new Translator(state);
    switch (step.kind) {
      case 'label': {
        const current = now.nodes(label(step.name));
        const changed = n.onlyIf(guard, now.nodes(step.nodes));
        state.labels.set(
          step.name,
          step.change === 'add' ? n.unite([current, changed]) : n.subtract(current, changed),
        );
        return;
      }
      case 'edge':
        this.changeEdges(step, guard);
        return;
      case 'setOnEdges': {
        const { name, test, key, value } = step;
        const pairs = p.restrict(n.onlyIf(guard, state.alive), now.pairs(step.pairs), state.alive);
        append(state.edgeWrites, name, { kind: 'set', test, key, value, pairs: () => pairs });
        return;
      }
      case 'set':
        state.properties.set(step.key, {
          kind: 'assigned',
          nodes: n.onlyIf(guard, now.nodes(step.nodes)),
          value: this.historyOf(step.value),
          otherwise: state.historyOf(step.key),
        });
        return;
      case 'create': {
        const node = n.nodeSet(NONE, [[this.createdCount++, guard]]);
        state.created.set(parameterName(step.parameter), node);
        state.alive = n.unite([state.alive, node]);
        return;
      }
      case 'delete':
        state.alive = n.subtract(state.alive, n.onlyIf(guard, now.nodes(step.nodes)));
        return;
      case 'require': {
        const passed = s.disjunction([s.negation(guard), now.truth(step.condition)]);
        this.requirements.push({ step, passed });
        return;
      }
      case 'if': {
        // All conditions are read before any branch has changed the state.
        const conditions = step.branches.map((branch) => now.truth(branch.condition));
        let remaining = guard;
        step.branches.forEach((branch, index) => {
          this.runBlock(branch.steps, s.conjunction([remaining, conditions[index]]));
          remaining = s.conjunction([remaining, s.negation(conditions[index])]);
        });
        this.runBlock(step.otherwise, remaining);
      }
    }
  }

  private changeEdges({ name, test, change, pairs }: Step & { kind: 'edge' }, guard: Statement): void {
    const { state } = this;
    const now = new Translator(state);
    const current = now.pairs(edge(name));
    const changed = p.restrict(n.onlyIf(guard, state.alive), now.pairs(pairs), state.alive);
    if (change === 'add') {
      const there = test === undefined ? current : now.pairs(tested(name, test));
      const properties = propertiesFor(test) ?? new Map<string, never>();
      append(state.edgeWrites, name, {
        kind: 'add',
        properties,
        pairs: () => p.subtractPairs(changed, there),
      });
      state.edges.set(name, p.unitePairs([current, changed]));
      return;
    }
    const spared = test === undefined ? [] : [now.pairs(tested(name, s.not(test)))];
    append(state.edgeWrites, name, { kind: 'remove', test: test ?? ANY, pairs: () => changed });
    state.edges.set(
      name,
      spared.reduce((left, right) => p.unitePairs([left, right]), p.subtractPairs(current, changed)),
    );
  }

  private historyOf(value: AssignedValue): PropertyHistory {
    if (value.kind === 'copy') return this.state.historyOf(value.key);
    return { kind: 'constant', value: value.kind === 'literal' ? value.value : undefined };
  }
}
