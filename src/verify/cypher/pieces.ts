/** The statements of a Cypher file as pieces of a proof, each on its own. */
import type { CypherFile, CypherStatement } from '../../cypher/parse/ast.js';
import { syntaxIn } from '../../cypher/parse/walk.js';
import { getOrCreate } from '../../logic/collections.js';
import type { Problem } from '../../logic/errors.js';
import type { Constraint } from '../../logic/script.js';
import type { Budget } from '../../solver/budget.js';
import type { Pieces } from '../pieces.js';
import type { Premises } from '../premises.js';
import type { Task } from '../schedule.js';
import { Proofs, type Result } from './proof.js';
import { isLarge } from './size.js';
import type { TranslatedFile } from './translated-file.js';

const TURNS_FOR_A_STATEMENT = 3;
const WORK_FOR_A_STATEMENT = 10;

/** The constraints from which something is proved, or undefined if it was not. */
type Proof = readonly Constraint[] | undefined;

/** One statement, with what has been proved of it. All programs that have the statement share this. */
export class Piece {
  /** The form that it shares with others, or else itself. */
  readonly general: Piece;
  private known: TranslatedFile | undefined;
  private readonly asked = new WeakMap<Premises, { proofs: Proofs; known: Map<Constraint, Proof> }>();

  constructor(
    readonly file: CypherFile,
    private readonly translate: (file: CypherFile) => TranslatedFile,
    form?: Piece,
  ) {
    this.general = form ?? this;
  }

  private get translated(): TranslatedFile {
    return (this.known ??= this.translate(this.file));
  }

  get hazards(): Problem[] {
    return this.translated.translation.hazards.map(({ problem }) => problem);
  }

  mayBreak({ statement }: Constraint): boolean {
    const { translation, footprint } = this.general.translated;
    return translation.opaque.length > 0 || !footprint.keeps(statement);
  }

  *keeps(goal: Constraint, premises: Premises, budget: Budget): Task<Proof> {
    budget.charge(WORK_FOR_A_STATEMENT);
    const ofForm = this.general === this ? undefined : yield* this.general.keeps(goal, premises, budget);
    if (ofForm !== undefined || (this.general !== this && isLarge(this.file))) return ofForm;
    if (this.translated.translation.opaque.length > 0) return undefined;
    const { proofs, known } = getOrCreate(this.asked, premises, () => ({
      proofs: new Proofs(this.translated, premises, budget),
      known: new Map<Constraint, Proof>(),
    }));
    if (!known.has(goal)) known.set(goal, yield* prove(proofs, goal));
    return known.get(goal);
  }
}

/** It does the same in a transaction of its own and in a longer one: it has no plain DELETE, procedure or batches. */
export const standsAlone = (statement: CypherStatement): boolean =>
  !syntaxIn(statement).some(
    (part) =>
      part.kind === 'call' ||
      ('batches' in part && part.batches !== undefined) ||
      (part.kind === 'delete' && !part.detach),
  );

export const mayDeleteNodes = ({ statements }: CypherFile): boolean =>
  statements.some((each) => syntaxIn(each).some(({ kind }) => kind === 'delete' || kind === 'call'));

function* prove(proofs: Proofs, goal: Constraint): Task<Proof> {
  const recalled = proofs.recall(goal);
  if (recalled !== undefined) return recalled;
  const proof = yield* proofs.start(goal);
  let result: Result = proof.byFacts();
  for (let turn = 1; result.kind === 'unproved' && !result.isFinal && turn < TURNS_FOR_A_STATEMENT; turn++) {
    yield;
    result = proof.byFacts();
  }
  if (result.kind === 'unproved' && !result.isFinal && proof.suitsSteps)
    result = yield* proof.bySteps(TURNS_FOR_A_STATEMENT);
  if (result.kind !== 'proved') return undefined;
  proofs.remember(goal, result.used);
  return result.used;
}

export const statementsAsPieces = (all: readonly Piece[], premises: Premises, budget: Budget): Pieces => ({
  length: all.length,
  longestRun: 1,
  suits: () => true,
  matters: (index, goal) => all[index].mayBreak(goal),
  *premisesNeeded(start, _end, assumed, goal) {
    // A second try from fewer premises would share no work with the first.
    return assumed === premises.constraints ? yield* all[start].keeps(goal, premises, budget) : undefined;
  },
});
