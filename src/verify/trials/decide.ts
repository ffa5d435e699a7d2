/** The verdict on a trial: every way to fail it is ruled out, or the interpreter fails it on some graph. */
import { statementOf } from '../../cypher/server/declaration.js';
import * as f from '../../logic/facts/formula.js';
import { placeText } from '../../logic/position.js';
import type { Constraint } from '../../logic/script.js';
import { conjunction } from '../../logic/terms.js';
import { Interrupted } from '../../solver/budget.js';
import { answerWithin } from '../cypher/by-facts.js';
import { Proofs } from '../cypher/proof.js';
import { FEW_GUESSES, Search } from '../cypher/search.js';
import { usageOf } from '../cypher/usage.js';
import { mayDoAnything } from '../cypher/verifier.js';
import type { Settings, Verdict } from '../goal.js';
import type { Premises } from '../premises.js';
import type { Task } from '../schedule.js';
import { judgeOf } from './judge.js';
import { type Obligation, obligationsOf } from './obligations.js';
import type { RunTrial } from './trial.js';

const WORK_FOR_AN_OBLIGATION = 6_000_000;
const GUESSES = 300;

export function* verdictOnTrial(
  trial: RunTrial,
  goal: Constraint,
  premises: Premises,
  { budget, explain, illustrate }: Settings,
): Task<Verdict> {
  const { program, refused } = trial;
  const { opaque, safeguards } = program.translated.translation;
  if (opaque.length > 0) return mayDoAnything(opaque[0]);
  const proofs = new Proofs(program.translated, premises, budget);
  const safe = yield* proofs.facts.safeguarded();
  const obstacle = safeguards.find((each) => each.needed !== undefined && !safe.has(each))?.needed;
  const unfailing = [...safe.keys()].map((each) => each.unfailing);
  const used = new Set([...safe.values()].flat());

  // The words of the server's constraints are worth trying in a graph, though no query may have them.
  const rules = program.file.statements.flatMap(
    (each) => (each.kind === 'declared' && statementOf(each.declaration)) || [],
  );
  const about = { ...goal, statement: conjunction(rules) };
  const certain = refused && [{ formula: f.TRUE, assumptions: Infinity, span: refused.span ?? program.span }];
  let open: { obligation: Obligation; search: Search } | undefined;
  for (const obligation of certain ?? obligationsOf(trial)) {
    const given = [obligation.formula, ...unfailing];
    const answer = yield* answerWithin(
      proofs.facts.attempt(given, obligation.assumptions),
      WORK_FOR_AN_OBLIGATION,
    );
    if (answer.kind === 'impossible' && refused === undefined) {
      for (const each of answer.used) used.add(each);
      continue;
    }
    const search = new Search(proofs, usageOf(program.file), about, given, {
      judge: judgeOf(trial),
      assumptions: obligation.assumptions,
    });
    const candidate = answer.kind === 'impossible' ? undefined : answer.candidate;
    let found = candidate && (yield* search.fromCandidate(candidate, FEW_GUESSES));
    if (open === undefined) {
      found ??= yield* search.fromPatterns(GUESSES);
      found ??= yield* search.fromOthers(candidate, answer.kind === 'found');
    }
    // Another way to fail may have a smaller graph.
    if (found !== undefined) return { ...(yield* search.verdictFor(found, illustrate)), isMinimal: false };
    open ??= { obligation, search };
  }
  if (open === undefined && obstacle === undefined)
    return {
      kind: 'proved',
      uses: explain ? premises.constraints.filter((each) => used.has(each)) : undefined,
    };
  if (budget.expired) throw new Interrupted('time');
  if (open === undefined) return mayDoAnything(obstacle as NonNullable<typeof obstacle>);
  const { span, isChange } = open.obligation;
  const { unsupported } = open.search;
  const what = isChange ? 'leaves the graph as it should be' : 'raises no error';
  const message = [
    `no proof was found that the statement at ${placeText(span.source, span.start)} ${what}, and no run that shows otherwise`,
    ...(unsupported ? [`a run cannot be simulated: ${unsupported.message}`] : []),
  ].join('; ');
  return {
    kind: 'unmodelled',
    problem: {
      message,
      span,
      help: 'test it on staging, or give the types of its properties as constraints',
    },
  };
}
