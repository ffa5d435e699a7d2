/** Read-only questions about the data in a database: does it keep the constraints, and would it after a run? */
import type { Bindings } from '../cypher/emit/bindings.js';
import type { ParameterValues } from '../graph/value-tests.js';
import type { Inputs } from '../inputs/inputs.js';
import type { Problem } from '../logic/errors.js';
import { blamedNodes } from '../logic/expand.js';
import { Footprint } from '../logic/footprint.js';
import { Regression } from '../logic/regress.js';
import type { Action, Constraint, Named, Span } from '../logic/script.js';
import { type Concept, conjunction, NONE, type Statement, TRUE } from '../logic/terms.js';
import { locationOf } from '../report/diagnostic.js';
import type { CheckResult, PreflightResult } from '../report/types.js';
import { CypherPreflight, type Regressed } from '../verify/cypher/preflight.js';
import type { CypherProgram } from '../verify/cypher/program.js';
import { Premises } from '../verify/premises.js';
import { runInTurns } from '../verify/schedule.js';
import { verdictOnTrial } from '../verify/trials/decide.js';
import { requirementsOf } from '../verify/trials/preflight.js';
import type { RunTrial } from '../verify/trials/trial.js';
import { isAction, type Program } from '../verify/verifier.js';
import { resolveBindings } from './bindings.js';
import { isToolLabel, readCatalog } from './catalog.js';
import { LiveGraph } from './live-graph.js';
import { type LiveOptions, reasonFor } from './options.js';
import type { Database } from './session.js';

type Ask = (constraint: Constraint) => Promise<CheckResult>;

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
    /** For the parameters that the constraints compare with. */
    private readonly values?: ParameterValues,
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

  /** Whether each constraint would hold after each program. Nothing is written. */
  async preflight(
    programs: readonly Program[],
    before: readonly Constraint[],
    after: readonly Constraint[],
  ): Promise<PreflightResult[]> {
    const results: PreflightResult[] = [];
    for (const program of programs) {
      const { name, span } = program;
      const ask = isAction(program) ? this.afterAction(program) : this.afterCypher(program, before);
      for (const [index, constraint] of after.entries()) {
        this.progress(`checking ${constraint.name} after ${name} (${index + 1} of ${after.length})`);
        const result = await this.answered(constraint, () => ask(constraint));
        results.push({ file: span.source.name, action: name, ...result });
      }
    }
    return results;
  }

  /** The same for an action, which only a `require` aborts. */
  completionOfAction(action: Action, goal: Constraint): Promise<CheckResult> {
    const completes = (): Statement => this.inputs.budget.building(() => new Regression(action).completes);
    return this.answered(goal, () => this.verdict({ ...goal, span: action.span }, completes(), NONE));
  }

  /** Whether the run would complete: what it is known to require is checked, and the rest is proved from what holds here. */
  completion(trial: RunTrial, goal: Constraint, before: readonly Constraint[]): Promise<CheckResult> {
    const { budget, settings } = this.inputs;
    const { refused } = trial;
    const aborts = (reason: string, span: Span = trial.program.span): CheckResult => ({
      constraint: goal.name,
      verdict: 'violated',
      reason,
      location: locationOf(span),
    });
    return this.answered(goal, async () => {
      if (refused !== undefined) return aborts(refused.message, refused.span);
      const premises: Constraint[] = [];
      for (const { statement, blamed, span, error } of requirementsOf(trial, goal, budget)) {
        const result = await this.verdict(goal, statement, blamed);
        if (result.verdict === 'violated') return { ...result, ...aborts(error, span) };
        premises.push({ name: `required ${premises.length}`, statement, span });
      }
      for (const premise of before) if (await this.holds(premise.statement)) premises.push(premise);
      const [verdict] = runInTurns([verdictOnTrial(trial, goal, new Premises(premises), settings)]);
      if (verdict.kind === 'proved') return { constraint: goal.name, verdict: 'holds' };
      const culprit = verdict.kind === 'refuted' ? verdict.counterexample : undefined;
      return {
        constraint: goal.name,
        verdict: 'unknown',
        location: locationOf(culprit?.culprit ?? trial.program.span),
        reason: `it may abort in a way that cannot be looked up in this database${culprit?.error ? `: ${culprit.error}` : ''}`,
        help: 'give parameters values with `--param`, and the types of properties as constraints',
      };
    });
  }

  /** Checks the regression of the constraint. */
  private afterAction(action: Action): Ask {
    const footprint = Footprint.ofAction(action);
    let regression: Regression | undefined;
    return (constraint) => {
      const precondition = this.inputs.budget.building((): Regressed => {
        const { statement } = constraint;
        const known = { completes: (regression ??= new Regression(action)).completes, mayAbort: false };
        if (!footprint.touches(statement))
          return { ...known, holdsAfter: statement, blamed: blamedNodes(statement) };
        return { ...known, holdsAfter: regression.after(statement), blamed: regression.blamed(statement) };
      });
      return this.afterRun(action, constraint, precondition);
    };
  }

  /** Where the regression has unknowns, a proof for every database still applies if this one keeps its premises. */
  private afterCypher(program: CypherProgram, before: readonly Constraint[]): Ask {
    const cypher = new CypherPreflight(program, before, this.inputs.budget);
    return async (constraint) => {
      const precondition = cypher.exactly(constraint);
      const exact = precondition && (await this.afterRun(program, constraint, precondition));
      if (exact !== undefined && (exact.verdict === 'holds' || precondition?.mayAbort === false))
        return exact;
      const premises = cypher.provedFrom(constraint);
      if (
        premises !== undefined &&
        (await this.holds(conjunction(premises.map(({ statement }) => statement))))
      )
        return { constraint: constraint.name, verdict: 'holds' };
      return {
        constraint: constraint.name,
        verdict: 'unknown',
        location: locationOf(constraint.span),
        reason:
          'the outcome depends on something that is not modelled exactly, and no proof applies to this database',
        help: 'give parameters values with `--param`; `verify-action translate` shows what is approximated',
      };
    };
  }

  private async afterRun(
    action: Named,
    constraint: Constraint,
    { completes, holdsAfter, blamed }: Regressed,
  ): Promise<CheckResult & { alreadyViolated?: boolean }> {
    const { name, statement } = constraint;
    if (!(await this.holds(completes))) {
      const message = `\`${action.name}\` would abort on this database, and a run that aborts violates nothing`;
      if (this.warnings.at(-1)?.span !== action.span)
        this.warnings.push({
          message,
          span: action.span,
          help: 'a `require` does not hold, or a deleted node still has an edge',
        });
      return { constraint: name, verdict: 'holds' };
    }
    const result = await this.verdict(constraint, holdsAfter, blamed);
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
      // A rule about a runner's own records is to see them.
      const labels = words.flatMap(({ kind, name }) => (kind === 'label' && isToolLabel(name) ? name : []));
      const hidden = labels.some((name) => this.inputs.mentionsLabel(name)) ? [] : labels;
      return new LiveGraph(
        read,
        { ...naming, hidden },
        await resolveBindings(read, naming, this.bindings),
        this.values,
      );
    }));
  }
}
