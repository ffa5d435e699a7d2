/** A first constraint file, from the migrations and with no database. */
import { declaredBy, guessedFrom } from '../deployment/infer.js';
import { listingOf, type ListingOptions } from '../deployment/listing.js';
import { ScriptReader } from '../deployment/scripts.js';
import { withInputs } from '../inputs/inputs.js';
import { declarer, section } from '../language/print-rules.js';
import { InputProblem, type Problem } from '../logic/errors.js';
import { diagnosticOf } from '../report/diagnostic.js';
import type { PullReport } from '../report/types.js';
import { isAction } from '../verify/verifier.js';

export function infer(options: ListingOptions): Promise<PullReport> {
  return withInputs({}, async (inputs) => {
    const reader = await ScriptReader.of(inputs, [], { cypher: true });
    const warnings: Problem[] = [];
    const files = (await listingOf(options)).migrations.filter(
      (file) => !file.isAction && file.convention.role !== 'elsewhere' && file.skipped === undefined,
    );
    const statements = files.flatMap((file) => {
      try {
        return file.scripts(reader).flatMap((script) => (isAction(script) ? [] : script.statements));
      } catch (error) {
        if (!(error instanceof InputProblem)) throw error;
        warnings.push({
          ...error.problem,
          message: `\`${file.path}\` is left out: ${error.problem.message}`,
        });
        return [];
      }
    });
    const declared = declaredBy(statements, warnings);
    const declaration = declarer();
    const kb = [
      ...section('Declared by the migrations.', declared.map(declaration)),
      ...section(
        'Guessed from their patterns. Keep those that must always hold, and test them with `verify-action check`.',
        guessedFrom(statements, declared).map((rule) => `${declaration(rule)} // guess`),
      ),
    ].join('\n');
    if (kb === '')
      warnings.push({
        message: 'the migrations suggest no constraint',
        help: '`verify-action pull --infer` finds some in a database',
      });
    return { version: 1, kb, skipped: [], warnings: warnings.map(diagnosticOf) };
  });
}
