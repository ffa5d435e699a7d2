/**
 * A load that can match nothing from before adds a graph of its own beside the old one, the same in every run. So
 * the evaluator says what holds of the new part, and the solver is asked only how the two can clash.
 */
import type { CypherFile } from '../../cypher/parse/ast.js';
import { withJoinedCreates } from '../../cypher/run/joined-creates.js';
import { runCypher } from '../../cypher/run/run.js';
import { Evaluator } from '../../graph/evaluate.js';
import { Graph } from '../../graph/graph.js';
import { parametersIn } from '../../logic/constructs.js';
import { hasLocalParts, holdsOfEachPart } from '../../logic/locality.js';
import type { Constraint } from '../../logic/script.js';
import { normalize } from '../../logic/symbolic-state.js';
import * as t from '../../logic/terms.js';
import type { Statement, TermOf } from '../../logic/terms.js';
import { keysOf, subterms, valueTestsIn } from '../../logic/traverse.js';
import type { Literal, StoredValue } from '../../logic/values.js';
import { vocabularyOf } from '../../logic/vocabulary.js';
import type { Budget } from '../../solver/budget.js';
import { findCore } from '../explain.js';
import { type Answer, Inquiry, type Question } from '../inquiry.js';
import type { Premises } from '../premises.js';
import { type Task, withinTurns } from '../schedule.js';
import { type DataLoad, dataLoadOf } from './data-load.js';

const TURNS_FOR_A_QUESTION = 5;
const WORK_FOR_THE_RUN = 20_000_000;

const isLiteral = (value: StoredValue | undefined): value is Literal =>
  value !== undefined && typeof value !== 'object';

/** The keys of which the statement asks more than whether they are there, and their type. */
const keysReadBy = (statement: Statement): string[] => [
  ...valueTestsIn([statement]).flatMap((each) =>
    each.kind === 'property' && (each.test.kind === 'present' || each.test.kind === 'type')
      ? []
      : keysOf(each),
  ),
  ...[...subterms([statement])].flatMap((term) => {
    if (term.kind === 'unique') return term.keys;
    if (term.kind === 'same') return [term.startKey, term.endKey];
    return term.kind === 'tested' ? (term.twin?.keys.flat() ?? []) : [];
  }),
];

export class LoadedData {
  private constructor(
    private readonly load: DataLoad,
    readonly graph: Graph,
    private readonly premises: Premises,
    private readonly budget: Budget,
  ) {}

  /** Undefined unless the file is a load, and its run on the empty graph completes and has no choice. */
  static of({ source, statements }: CypherFile, premises: Premises, budget: Budget): LoadedData | undefined {
    const load = dataLoadOf(statements);
    if (load === undefined) return undefined;
    const ambiguous: unknown[] = [];
    const outcome = budget.slice(WORK_FOR_THE_RUN, () =>
      runCypher({ source, statements: load.statements.map(withJoinedCreates) }, new Graph(), {
        parameters: new Map(),
        pace: (work) => budget.spend(work),
        onSeveralMatches: (pattern) => load.inAnyOrder.has(pattern) || ambiguous.push(pattern),
      }),
    );
    return outcome?.kind === 'completed' && ambiguous.length === 0
      ? new LoadedData(load, outcome.after, premises.withoutParameters, budget)
      : undefined;
  }

  /** Whether the goal holds after every run on the empty graph. */
  satisfies({ statement }: Constraint): boolean {
    const isOpen = vocabularyOf(statement).names.size > 0 || parametersIn(statement).length > 0;
    if (isOpen || keysReadBy(statement).some((key) => this.load.unsettled.has(key))) return false;
    return statement.kind === 'keep' || new Evaluator(this.graph, this.budget.charge).holds(statement);
  }

  /** The premises from which the goal holds after every run. With `isLeast`, none of them can be left out. */
  *proof(goal: Constraint, isLeast: boolean): Task<readonly Constraint[] | undefined> {
    const { load, budget } = this;
    const { statement } = goal;
    if (!this.satisfies(goal)) return undefined;
    if (load.startsEmpty) return statement.kind === 'keep' ? undefined : [];
    const stated = isLeast ? undefined : this.premises.stating(statement);
    const question = this.questionOf(this.harmOf(statement, stated ? t.FALSE : t.negation(statement)));
    const answer = yield* withinTurns(TURNS_FOR_A_QUESTION, new Inquiry(question, budget).decide());
    if (answer?.kind !== 'impossible') return undefined;
    return isLeast
      ? (yield* findCore(question, answer.used, budget)).constraints
      : answer.used.concat(stated ?? []);
  }

  /** A graph that keeps the premises, and already has the key of one of the new nodes. */
  *clashing(goal: Constraint): Task<Answer | undefined> {
    const { statement } = goal;
    if (statement.kind !== 'unique' || !this.satisfies(goal)) return undefined;
    const [first] = this.keyedNodes(statement);
    const question = this.questionOf(this.clashWith(statement, first === undefined ? [] : [first]));
    return yield* withinTurns(TURNS_FOR_A_QUESTION, new Inquiry(question, this.budget).decide());
  }

  private questionOf(statement: Statement): Question {
    return { premises: this.premises, goal: normalize(statement), names: [] };
  }

  /** What the old graph must be like to break a statement that holds of the new part. */
  private harmOf(statement: Statement, failedBefore: Statement): Statement {
    const isMatched = t.exists(t.or(this.load.sought.map((labels) => t.and(labels.map(t.label)))));
    if (holdsOfEachPart(statement)) return t.disjunction([isMatched, failedBefore]);
    if (!hasLocalParts(statement)) return t.exists(t.ANY);
    if (statement.kind === 'keep' || statement.kind === 'exists') return isMatched;
    if (statement.kind !== 'unique') return t.exists(t.ANY);
    return t.disjunction([isMatched, failedBefore, this.clashWith(statement, this.keyedNodes(statement))]);
  }

  private keyedNodes({ concept, keys }: TermOf<'unique'>): number[] {
    return [...new Evaluator(this.graph, this.budget.charge).nodes(t.and([concept, ...keys.map(t.has)]))];
  }

  /** For each key, some old node has the value of one of these. */
  private clashWith({ concept, keys }: TermOf<'unique'>, nodes: readonly number[]): Statement {
    const tests = keys.map((key) => {
      const values = nodes.map((node) => this.graph.valueOf(node, key));
      return values.every(isLiteral)
        ? t.property(key, { kind: 'oneOf', values: [...new Set(values)] })
        : t.has(key);
    });
    return nodes.length === 0 ? t.FALSE : t.exists(t.and([concept, ...tests]));
  }
}
