/**
 * Seed files and other large ones. One question about all of such a file seldom ends, so that comes last: first it is
 * proved a statement at a time, then run, and then tried on the counterexamples of single statements.
 */
import type { CypherStatement } from '../../cypher/parse/ast.js';
import { getOrCreate } from '../../logic/collections.js';
import type { Problem } from '../../logic/errors.js';
import type { Constraint, Span } from '../../logic/script.js';
import { negation } from '../../logic/simplify.js';
import { normalize } from '../../logic/symbolic-state.js';
import { type Statement, TRUE } from '../../logic/terms.js';
import { namesIn } from '../../logic/vocabulary.js';
import { Interrupted } from '../../solver/budget.js';
import type { Counterexample } from '../confirm.js';
import { type Settings, unasked, type Verdict } from '../goal.js';
import { type Answer, Inquiry } from '../inquiry.js';
import type { Premises } from '../premises.js';
import { type Task, untilInterrupted, withinTurns } from '../schedule.js';
import type { Verifier } from '../verifier.js';
import { excerptOf } from './forms.js';
import { type Piece, standsAlone } from './pieces.js';
import { isLarge, openingOf } from './size.js';
import { CypherVerifier, type Verified } from './verifier.js';
import { type StartOfRun, WholeRuns } from './whole-run.js';

const MAX_SUSPECTS = 6;
const TURNS_FOR_A_START = 12;

export class LargeFileVerifier implements Verifier {
  readonly warnings = this.findWarnings();
  private readonly whole: CypherVerifier;
  private readonly runs: WholeRuns;
  private readonly models = new Map<Statement, StartOfRun | undefined>();
  private readonly alone = new Map<Piece, CypherVerifier>();
  /** No statement is large by itself. */
  private readonly isOneByOne: boolean;
  private first: CypherVerifier | undefined;

  constructor(
    private readonly program: Verified,
    private readonly premises: Premises,
    private readonly settings: Settings,
  ) {
    this.whole = new CypherVerifier(program, premises, settings);
    this.isOneByOne = ![...new Set(program.pieces.map(({ general }) => general))].some(({ file }) =>
      isLarge(file),
    );
    this.runs = new WholeRuns(program.file, premises, settings.budget);
  }

  plainlyKeeps(): boolean {
    return false;
  }

  idleStatements(): Task<Span[]> {
    return this.opening.idleStatements();
  }

  *verdictOn(goal: Constraint): Task<Verdict> {
    const verdict = yield* untilInterrupted(this.decideInParts(goal));
    if (verdict instanceof Interrupted) return unasked(verdict);
    return verdict === undefined
      ? yield* this.whole.verdictOn(goal)
      : this.whole.unlessConfused(goal, verdict);
  }

  *proofForAnyCourse(goal: Constraint): Task<Verdict | undefined> {
    if (!this.isOneByOne || !this.program.file.statements.every(standsAlone)) return undefined;
    const verdict = yield* untilInterrupted(this.whole.proofInPieces(goal, true));
    return verdict instanceof Interrupted
      ? unasked(verdict)
      : verdict && this.whole.unlessConfused(goal, verdict);
  }

  private *decideInParts(goal: Constraint): Task<Verdict | undefined> {
    const { whole, isOneByOne } = this;
    const proved =
      (isOneByOne ? yield* whole.proofInPieces(goal) : undefined) ?? (yield* whole.proofByRunning(goal));
    if (proved !== undefined) return proved;
    const counterexample = (yield* this.fromModels(goal)) ?? (yield* this.fromStatements(goal));
    if (counterexample === undefined) return isOneByOne ? undefined : yield* whole.proofInPieces(goal);
    return {
      kind: 'refuted',
      counterexample,
      isMinimal: counterexample.before.nodes.size === 0,
      illustration: undefined,
    };
  }

  /** A smallest graph, one that has a key of the file already, and one that breaks the goal from the start. */
  private *fromModels(goal: Constraint): Task<Counterexample | undefined> {
    const { premises, runs } = this;
    const least = yield* this.modelOf(TRUE, goal);
    const { loaded } = this.whole;
    const isKnownToHold = least?.before.nodes.size === 0 && loaded?.satisfies(goal) === true;
    let found = least && !isKnownToHold ? runs.breaking(goal, least) : undefined;
    const clash = found || !loaded ? undefined : startOf(yield* loaded.clashing(goal));
    found ??= clash && runs.breaking(goal, clash);
    if (found !== undefined || premises.holdsAtStart(goal.statement)) return found;
    const broken = yield* this.modelOf(goal.statement, goal);
    return broken && runs.breaking(goal, broken);
  }

  /** A graph that keeps the premises, and breaks the statement unless that is `TRUE`. */
  private *modelOf(broken: Statement, goal: Constraint): Task<StartOfRun | undefined> {
    if (!this.models.has(broken)) {
      const question = {
        premises: this.premises.withoutParameters,
        goal: broken === TRUE ? TRUE : negation(normalize(broken)),
        names: broken === TRUE ? [] : namesIn([goal]),
      };
      const answer = yield* withinTurns(
        TURNS_FOR_A_START,
        new Inquiry(question, this.settings.budget).decide(),
      );
      this.models.set(broken, startOf(answer));
    }
    return this.models.get(broken);
  }

  /** Later statements come first, as fewer come after them that could mend what they break. */
  private *fromStatements(goal: Constraint): Task<Counterexample | undefined> {
    const { premises, settings } = this;
    const seen = new Set<Piece>();
    let suspects = 0;
    for (const piece of this.program.pieces.toReversed()) {
      if (seen.size === seen.add(piece.general).size || isLarge(piece.general.file)) continue;
      if (
        !piece.mayBreak(goal) ||
        (yield* piece.general.keeps(goal, premises, settings.budget)) !== undefined
      )
        continue;
      const verifier = getOrCreate(this.alone, piece, () =>
        this.verifierOf(piece.file.statements.map(excerptOf)),
      );
      const verdict = yield* withinTurns(TURNS_FOR_A_START, verifier.verdictOn(goal));
      const examples =
        verdict?.kind === 'refuted' ? [verdict.illustration ?? [], verdict.counterexample].flat() : [];
      for (const start of examples) {
        const found = this.runs.breaking(goal, start);
        if (found !== undefined) return found;
      }
      if (++suspects === MAX_SUSPECTS) break;
    }
    return undefined;
  }

  private verifierOf(statements: readonly CypherStatement[]): CypherVerifier {
    const {
      translate,
      file: { source },
    } = this.program;
    const translated = translate({ source, statements });
    const part = { file: translated.file, translate, translated, pieces: [], confusionWith: () => undefined };
    return new CypherVerifier(part, this.premises, { ...this.settings, explain: false });
  }

  private get opening(): CypherVerifier {
    return (this.first ??= this.verifierOf(openingOf(this.program.file)));
  }

  /** Past the opening, no hazard is ruled out. Each kind is told once. */
  private *findWarnings(): Task<Problem[]> {
    const { pieces, file } = this.program;
    const opening = new Set(openingOf(file));
    const isInOpening = (piece: Piece): boolean => piece.file.statements.some((each) => opening.has(each));
    // The opening takes long, so it is asked only if one of its statements has a warning when it stands alone.
    let mayWarn = pieces.length === 0;
    for (const piece of new Map(pieces.filter(isInOpening).map((each) => [each.general, each])).values())
      mayWarn ||= (yield* this.verifierOf(piece.file.statements).warnings).length > 0;
    const problems = mayWarn ? yield* this.opening.warnings : [];
    for (const piece of new Set(pieces.flatMap((each) => (isInOpening(each) ? [] : each.general))))
      if (!isLarge(piece.file) && !this.settings.budget.expired) problems.push(...piece.hazards);
    return [...new Map(problems.toReversed().map((each) => [each.message, each])).values()].reverse();
  }
}

const startOf = (answer: Answer | undefined): StartOfRun | undefined =>
  answer?.kind === 'found' ? { before: answer.graph } : undefined;
