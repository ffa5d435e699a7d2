/** Read-only questions about the data in a database: does it keep the constraints, and would it after a run? */
import type { Inputs } from '../api/inputs.js';
import type { Bindings } from '../cypher/bindings.js';
import type { Problem } from '../logic/errors.js';
import { blamedNodes } from '../logic/expand.js';
import { Regression } from '../logic/regress.js';
import type { Action, Constraint } from '../logic/script.js';
import { type Concept, type Statement, TRUE } from '../logic/terms.js';
import { readCatalog } from '../neo4j/catalog.js';
import { LiveGraph } from '../neo4j/live-graph.js';
import type { Database } from '../neo4j/session.js';
import { locationOf } from '../report/diagnostic.js';
import type { CheckResult, PreflightResult } from '../report/types.js';
import { resolveBindings } from './bindings.js';
import { type LiveOptions, reasonFor } from './options.js';

const MAX_LISTED_NODES = 100;

export class Inspection {
  readonly warnings: Problem[] = [];
  private graph: Promise<LiveGraph> | undefined;
  private readonly answers = new Map<Statement, boolean>([[TRUE, true]]);

  constructor(
    private readonly database: Database,
    private readonly bindings: Bindings,
    private readonly inputs: Inputs,
    private readonly progress: LiveOptions['progress'],
  ) {}

  async check(constraints: readonly Constraint[]): Promise<CheckResult[]> {
    const results: CheckResult[] = [];
    for (const constraint of constraints) {
      this.progress(`checking ${constraint.name} (${results.length + 1} of ${constraints.length})`);
      results.push(
        await this.answered(constraint, () =>
          this.verdict(constraint, constraint.statement, blamedNodes(constraint.statement)),
        ),
      );
    }
    return results;
  }

  /** Checks the regression of each constraint, so nothing is written. */
  async preflight(action: Action, constraints: readonly Constraint[]): Promise<PreflightResult[]> {
    let regression: Regression | undefined;
    const regressed = (): Regression =>
      (regression ??= this.inputs.budget.building(() => new Regression(action)));
    const results: PreflightResult[] = [];
    for (const constraint of constraints) {
      this.progress(
        `checking ${constraint.name} after ${action.name} (${results.length + 1} of ${constraints.length})`,
      );
      const result = await this.answered(constraint, () => this.afterRun(regressed(), constraint));
      results.push({ file: action.span.source.name, action: action.name, ...result });
    }
    if (regression !== undefined && this.answers.get(regression.completes) === false) {
      const message = `\`${action.name}\` would abort on this database, so it would change nothing`;
      this.warnings.push({ message, span: action.span, help: 'one of its `require` steps does not hold' });
    }
    return results;
  }

  private async afterRun(
    regression: Regression,
    constraint: Constraint,
  ): Promise<CheckResult & { alreadyViolated?: boolean }> {
    const { name, statement } = constraint;
    if (!(await this.holds(regression.completes))) return { constraint: name, verdict: 'holds' };
    const blamed = blamedNodes(statement);
    const [condition, nodes] = this.inputs.budget.building((): [Statement, Concept] =>
      regression.touches(statement)
        ? [regression.after(statement), regression.nodesAfter(blamed)]
        : [statement, blamed],
    );
    const result = await this.verdict(constraint, condition, nodes);
    return result.verdict === 'holds'
      ? result
      : { ...result, alreadyViolated: await this.orNothing(async () => !(await this.holds(statement))) };
  }

  private async verdict(
    { name, span }: Constraint,
    statement: Statement,
    blamed: Concept,
  ): Promise<CheckResult> {
    if (await this.holds(statement)) return { constraint: name, verdict: 'holds' };
    const nodes = await this.orNothing(async () => (await this.live()).nodes(blamed, MAX_LISTED_NODES));
    const failingNodes = nodes?.first.map(({ id }) => id) ?? [];
    return {
      constraint: name,
      verdict: 'violated',
      location: locationOf(span),
      failingNodes,
      failingCount: nodes?.total,
      failingDetails: nodes?.first,
    };
  }

  private async answered({ name, span }: Constraint, ask: () => Promise<CheckResult>): Promise<CheckResult> {
    try {
      return await ask();
    } catch (error) {
      return {
        constraint: name,
        verdict: 'unknown',
        location: locationOf(span),
        ...reasonFor(error, this.inputs),
      };
    }
  }

  /** A violation stands even if its details cannot be had. */
  private async orNothing<Detail>(ask: () => Promise<Detail>): Promise<Detail | undefined> {
    try {
      return await ask();
    } catch (error) {
      reasonFor(error, this.inputs);
      return undefined;
    }
  }

  private async holds(statement: Statement): Promise<boolean> {
    const holds = this.answers.get(statement) ?? (await (await this.live()).holds(statement));
    this.answers.set(statement, holds);
    return holds;
  }

  private live(): Promise<LiveGraph> {
    const { read } = this.database;
    return (this.graph ??= readCatalog(read).then(async ({ words, naming }) => {
      this.inputs.noteWordsInUse(words);
      return new LiveGraph(read, naming, await resolveBindings(read, naming, this.bindings));
    }));
  }
}
