import { withInputs } from '../inputs/inputs.js';
import type { SatOptions } from '../inputs/options.js';
import type { Span } from '../logic/script.js';
import { locationOf } from '../report/diagnostic.js';
import type { LintReport, LintResult } from '../report/lint.js';
import { reasonOf } from '../report/reason.js';
import { reportOf } from '../report/results.js';
import { lint as findLints, type LintOutcome } from '../verify/lint.js';

/** Which constraints of `kb` follow from the others, and which of its labels and edge types can never occur? */
export function lint(options: SatOptions): Promise<LintReport> {
  return withInputs(options, (inputs): LintReport => {
    const { budget } = inputs;
    const { constraints, mentions } = inputs.constraintsFor('lint', options.kb);
    const lints = findLints(constraints, budget);
    const firstPlaces = new Map(
      mentions.toReversed().map(({ kind, name, span }) => [`${kind} ${name}`, span]),
    );
    const resultOf = (
      kind: LintResult['kind'],
      name: string,
      span: Span | undefined,
      judgement: LintOutcome,
    ): LintResult[] => {
      if (judgement.kind === 'needed' || span === undefined) return [];
      const head = { kind, name, location: locationOf(span) };
      return judgement.kind === 'idle'
        ? [
            {
              ...head,
              verdict: kind === 'constraint' ? 'redundant' : 'impossible',
              uses: judgement.uses.map((used) => used.name),
            },
          ]
        : [
            {
              ...head,
              verdict: 'unknown',
              ...reasonOf(judgement, budget.seconds, kind === 'constraint' ? 'counterexample' : 'model'),
            },
          ];
    };
    const results = [
      ...[...lints.words].flatMap(([{ kind, name }, judgement]) =>
        resultOf(kind, name, firstPlaces.get(`${kind} ${name}`), judgement),
      ),
      ...[...lints.constraints].flatMap(([{ name, span }, judgement]) =>
        resultOf('constraint', name, span, judgement),
      ),
    ];
    const flagged = results.map(({ verdict, reason }) => ({
      verdict: verdict === 'unknown' ? verdict : ('flagged' as const),
      reason,
    }));
    return { ...reportOf(flagged, ['clean', 'flagged'], inputs.warnings(lints.warnings)), results };
  });
}
