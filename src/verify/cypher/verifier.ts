/** Verifies Cypher statements. A proof is about its translation, and a counterexample is a real run. */
import type { CypherFile } from '../../cypher/parse/ast.js';
import type { Remark } from '../../cypher/translate/builder.js';
import type { Problem } from '../../logic/errors.js';
import { placeText } from '../../logic/position.js';
import type { Constraint, Span } from '../../logic/script.js';
import { Interrupted } from '../../solver/budget.js';
import { PROVED, type Settings, unasked, type Verdict } from '../goal.js';
import { PiecewiseProver } from '../pieces.js';
import type { Premises } from '../premises.js';
import { type Task, untilInterrupted } from '../schedule.js';
import type { Verifier } from '../verifier.js';
import { LoadedData } from './by-running.js';
import { idleStatements, idleWarnings } from './idle.js';
import { mayDeleteNodes, type Piece, statementsAsPieces } from './pieces.js';
import { type Proof, Proofs, type Result } from './proof.js';
import { FEW_GUESSES, type Found, Search } from './search.js';
import { isLarge, writesOutNodes } from './size.js';
import type { TranslatedFile } from './translated-file.js';
import { type Usage, usageOf } from './usage.js';

const MAX_HAZARDS = 30;
const MIN_PIECES = 4;
/** The facts get this many turns before the other ways are tried, and more afterwards as the time limit allows. */
const EARLY_TURNS = 2;
const MIN_TURNS = 6;
const [FIRST_LIKENESSES, MORE_LIKENESSES] = [100, 500];
const TURNS_FOR_STEPS = 7;

/** What a verifier needs of a program. */
export interface Verified {
  readonly file: CypherFile;
  readonly translate: (part: CypherFile) => TranslatedFile;
  readonly translated: TranslatedFile;
  readonly pieces: readonly Piece[];
  readonly confusionWith: (goal: Constraint) => Problem | undefined;
}

const at = (span: Span | undefined): string =>
  span === undefined ? '' : ` at ${placeText(span.source, span.start)}`;

export function mayDoAnything({
  what,
  span,
  help = 'move it to a file of its own, and review that by hand',
}: Remark): Verdict {
  return { kind: 'unmodelled', problem: { message: `${what}${at(span)} may do anything`, span, help } };
}

/** A procedure that goes on after an error may bar every proof about the whole file, but none about another statement. */
const suitsPieces = (program: Verified): boolean =>
  program.pieces.length >= MIN_PIECES ||
  program.pieces.some((piece) => piece.general !== piece) ||
  (program.pieces.length > 1 &&
    (isLarge(program.file) || program.translated.translation.safeguards.some(({ needed }) => needed)));

export class CypherVerifier implements Verifier {
  readonly warnings = this.findHazards();
  private readonly inPieces: PiecewiseProver | undefined;
  private started: Proofs | undefined;
  private usage: Usage | undefined;
  private ran: { data: LoadedData | undefined } | undefined;

  constructor(
    private readonly program: Verified,
    private readonly premises: Premises,
    private readonly settings: Settings,
  ) {
    // Between two statements, a name may have lost its node.
    if (suitsPieces(program) && (premises.names.size === 0 || !mayDeleteNodes(program.file)))
      this.inPieces = new PiecewiseProver(
        statementsAsPieces(program.pieces, premises, settings.budget),
        premises,
      );
  }

  private get proofs(): Proofs {
    return (this.started ??= new Proofs(this.program.translated, this.premises, this.settings.budget));
  }

  plainlyKeeps(goal: Constraint): boolean {
    return !this.settings.explain && this.isUntouched(goal) && this.program.confusionWith(goal) === undefined;
  }

  idleStatements(): Task<Span[]> {
    return idleStatements(this.proofs);
  }

  private isUntouched({ statement }: Constraint): boolean {
    const { translation, footprint } = this.program.translated;
    return (
      this.premises.holdsAtStart(statement) && translation.opaque.length === 0 && footprint.keeps(statement)
    );
  }

  *verdictOn(goal: Constraint): Task<Verdict> {
    const verdict = yield* untilInterrupted(this.decide(goal));
    return verdict instanceof Interrupted ? unasked(verdict) : this.unlessConfused(goal, verdict);
  }

  unlessConfused(goal: Constraint, verdict: Verdict): Verdict {
    const problem = verdict.kind === 'proved' ? this.program.confusionWith(goal) : undefined;
    return problem === undefined ? verdict : { kind: 'unmodelled', problem };
  }

  /** With `isThroughout`, the proof holds whichever of the statements run. */
  *proofInPieces(goal: Constraint, isThroughout = false): Task<Verdict | undefined> {
    // What no statement can lose, the run cannot.
    if (
      goal.statement.kind === 'keep' &&
      this.inPieces &&
      !this.program.pieces.some((piece) => piece.mayBreak(goal))
    )
      return this.settings.explain ? { kind: 'proved', uses: [] } : PROVED;
    const stated = this.premises.stating(goal.statement);
    const used =
      stated && this.inPieces && (yield* this.inPieces[isThroughout ? 'proveThroughout' : 'prove'](stated));
    if (used === undefined || !this.settings.explain) return used && PROVED;
    return { kind: 'proved', uses: this.premises.constraints.filter((each) => used.has(each)) };
  }

  get loaded(): LoadedData | undefined {
    return (this.ran ??= { data: LoadedData.of(this.program.file, this.premises, this.settings.budget) })
      .data;
  }

  *proofByRunning(goal: Constraint): Task<Verdict | undefined> {
    const { loaded, settings } = this;
    const uses = loaded && (yield* loaded.proof(goal, settings.explain));
    return uses && (settings.explain ? { kind: 'proved', uses } : PROVED);
  }

  private *decide(goal: Constraint): Task<Verdict> {
    const { program } = this;
    const { explain, illustrate } = this.settings;
    const inPieces = yield* this.proofInPieces(goal);
    if (inPieces !== undefined) return inPieces;
    const stated = this.premises.stating(goal.statement);
    const opaque = program.translated.translation.opaque.at(0);
    if (opaque !== undefined) return mayDoAnything(opaque);
    if (this.isUntouched(goal)) return explain ? { kind: 'proved', uses: stated ? [stated] : [] } : PROVED;

    if (!explain && this.proofs.recall(goal) !== undefined) return PROVED;

    const byRunning = writesOutNodes(program.file) ? yield* this.proofByRunning(goal) : undefined;
    if (byRunning !== undefined) return byRunning;

    const proof = yield* this.proofs.start(goal);
    let search: Search | undefined;
    const searching = (): Search =>
      (search ??= new Search(this.proofs, (this.usage ??= usageOf(program.file)), goal, [
        this.proofs.facts.surelyBreaks(goal),
        ...proof.given.slice(1),
      ]));
    const outcome = yield* this.inTurns(proof, searching);
    if (outcome === undefined && this.settings.budget.expired) throw new Interrupted('time');
    const atLast = outcome === undefined ? yield* this.proofByRunning(goal) : undefined;
    if (atLast !== undefined) return atLast;
    if (outcome === undefined)
      return proof.obstacle
        ? mayDoAnything(proof.obstacle)
        : { kind: 'unmodelled', problem: this.whyUndecided(goal, search?.unsupported) };
    if ('counterexample' in outcome) return yield* searching().verdictFor(outcome, illustrate);
    this.proofs.remember(goal, outcome.used);
    return explain ? { kind: 'proved', uses: yield* proof.needed(outcome.used) } : PROVED;
  }

  /** The cheap ways first: a short try at a proof, a few runs from its model, the tableau, and then each for longer. */
  private *inTurns(
    proof: Proof,
    searching: () => Search,
  ): Task<(Result & { kind: 'proved' }) | Found | undefined> {
    let result = proof.byFacts();
    function* goOn(turns: number): Task<void> {
      for (let turn = 0; turn < turns && result.kind === 'unproved' && !result.isFinal; turn++) {
        yield;
        result = proof.byFacts();
      }
    }
    yield* goOn(EARLY_TURNS - 1);
    if (result.kind === 'proved') return result;
    const { candidate, isFinal } = result;
    let found = candidate && (yield* searching().fromCandidate(candidate, FEW_GUESSES));
    found ??= yield* searching().fromPatterns(FIRST_LIKENESSES);
    if (found === undefined && proof.suitsSteps) {
      const bySteps = yield* proof.bySteps(TURNS_FOR_STEPS);
      if (bySteps.kind === 'proved') return bySteps;
      found = bySteps.graph && (yield* searching().fromGraph(bySteps.graph));
    }
    if (found !== undefined) return found;
    yield* goOn(1);
    if ((result as Result).kind === 'unproved') found = yield* searching().fromPatterns(MORE_LIKENESSES);
    if (found !== undefined) return found;
    yield* goOn(1);
    if ((result as Result).kind === 'unproved') found = yield* searching().fromOthers(candidate, isFinal);
    if (found !== undefined) return found;
    yield* goOn(
      Math.max(MIN_TURNS, Math.log2(Math.min(this.settings.budget.seconds, 3600)) + 2) - EARLY_TURNS,
    );
    const last = result as Result;
    if (last.kind === 'proved') return last;
    return last.candidate === candidate
      ? undefined
      : last.candidate && (yield* searching().fromCandidate(last.candidate, FEW_GUESSES));
  }

  private whyUndecided({ name }: Constraint, unsupported: Problem | undefined): Problem {
    const { approximations } = this.program.translated.translation;
    const rough = approximations.at(0);
    const reasons = [
      `no proof was found that \`${name}\` is kept, and no run that breaks it`,
      ...(unsupported === undefined
        ? []
        : [`a run cannot be simulated: ${unsupported.message}${at(unsupported.span)}`]),
      ...(unsupported !== undefined || rough === undefined
        ? []
        : [`not modelled exactly: ${rough.what}${at(rough.span)}`]),
    ];
    const help =
      'test it on staging, split it into shorter statements, or narrow it with labels and plain comparisons';
    return { message: reasons.join('; '), span: unsupported?.span ?? rough?.span, help };
  }

  private *findHazards(): Task<Problem[]> {
    const problems: Problem[] = [];
    for (const [index, hazard] of this.program.translated.translation.hazards.entries()) {
      const proof = index < MAX_HAZARDS && (yield* untilInterrupted(this.proofs.facts.rulingOut(hazard)));
      // What was not ruled out is reported.
      if (!Array.isArray(proof)) problems.push(hazard.problem);
    }
    const idle = yield* untilInterrupted(idleWarnings(this.proofs));
    return idle instanceof Interrupted ? problems : [...problems, ...idle];
  }
}
