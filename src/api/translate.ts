import { comment } from '../cypher/emit/syntax.js';
import { isScratch, type UnknownMeaning } from '../cypher/translate/steps/lowering.js';
import { CypherReader } from '../deployment/cypher-scripts.js';
import { isCypher, withInputs } from '../inputs/inputs.js';
import type { CommonOptions, InputFile } from '../inputs/options.js';
import { printStep } from '../language/print-steps.js';
import { rewriteSteps } from '../language/script.js';
import { writeName } from '../language/words.js';
import { readsSingleEdges } from '../logic/fragment.js';
import { reject } from '../logic/errors.js';
import { printFormula, printValue } from '../logic/facts/print.js';
import { type Span, type Step, termsOf } from '../logic/script.js';
import * as t from '../logic/terms.js';
import { type Rewrite, substitution } from '../logic/traverse.js';
import { locationOf, placeOf, shortened } from '../report/diagnostic.js';
import type { TranslateReport } from '../report/types.js';

export interface TranslateOptions extends CommonOptions {
  readonly file: InputFile;
  /** A write to any label, type or key is spelled out for those of these constraints too. */
  readonly kb?: InputFile;
  readonly procedures: readonly string[];
}

const MAX_PRINTED_SIZE = 5000;

const shown = (name: string): string =>
  isScratch(name) ? name.replace(/^\0\?/, '?').replace(/^\0/, '#') : name;

/** The steps that stand for a Cypher file in a proof. */
export function translateFile(options: TranslateOptions): Promise<TranslateReport> {
  return withInputs(options, (inputs): TranslateReport => {
    const { file, kb, procedures } = options;
    if (!isCypher(file))
      reject(
        `\`${file.name}\` is not a Cypher file`,
        undefined,
        'its name must end in .cypher, .cql or .cyp',
      );
    const constraints = kb === undefined ? [] : inputs.knowledgeBase(kb).goals;
    const unused = constraints.filter(({ statement }) => readsSingleEdges(statement));
    const message = 'the steps do not show the single edges that this constraint reads, and their properties';
    inputs.warn(
      unused.map(({ span }) => ({ message, span, help: 'verdicts on it come from the facts alone' })),
    );
    const { name, translated } = new CypherReader(inputs, constraints, { procedures }).whole(file);
    const { translation } = translated;
    const { all, lowering } = translated.stepsFor();
    const lines = [`action ${writeName(name)}() {`];
    let last: Span | undefined;
    for (const step of withPrintableWords(all)) {
      if (step.span !== last && step.span.end > 0)
        lines.push(`  ${comment(shortened(locationOf(step.span).text, 200))}`);
      last = step.span;
      lines.push(
        `  ${isPrintable(step) ? printStep(step) : comment(`a \`${step.kind}\` step that is too large to print`)}`,
      );
    }
    const located = (parts: readonly { what: string; span: Span }[]): TranslateReport['opaque'] => {
      const all = parts.map(({ what, span }) => ({ what, location: locationOf(span) }));
      return [...new Map(all.map((part) => [`${placeOf(part.location)} ${part.what}`, part])).values()];
    };
    const unknowns = [...lowering.unknowns].filter(([word]) =>
      lines.some((line) => line.includes(`\`${shown(word)}\``)),
    );
    const steps = [...lines, '}', ...legendOf(unknowns), ''].join('\n');
    return {
      version: 1,
      steps,
      approximations: located(translation.approximations),
      opaque: located(translation.opaque),
      warnings: inputs.warnings(),
    };
  });
}

/** What each unknown stands for. */
const legendOf = (unknowns: readonly [string, UnknownMeaning][]): string[] =>
  unknowns.map(([word, unknown]) => {
    const nodes = unknown.nodes.map(({ name }) => name).join(', ');
    const meaning =
      'value' in unknown
        ? `is ${printValue(unknown.value)}`
        : `holds${nodes === '' ? '' : ` of ${nodes}`} if ${printFormula(unknown.formula)}`;
    return comment(shortened(`${shown(word)} ${meaning}`, 200));
  });

const isPrintable = (step: Step): boolean => termsOf(step).every(({ size }) => size <= MAX_PRINTED_SIZE);

function withPrintableWords(steps: readonly Step[]): Step[] {
  const rewrite: Rewrite = substitution((term) => {
    if (term.kind === 'label' || term.kind === 'edge') return t[term.kind](shown(term.name));
    if (term.kind === 'property') return t.property(shown(term.key), term.test);
    if (term.kind === 'unique') return t.unique(rewrite(term.concept), term.keys.map(shown));
    return term.kind === 'same' ? t.same(shown(term.startKey), shown(term.endKey)) : undefined;
  });
  return rewriteSteps(steps, rewrite).map((step) => {
    if (step.kind === 'label' || step.kind === 'edge') return { ...step, name: shown(step.name) };
    if (step.kind !== 'set') return step;
    return {
      ...step,
      key: shown(step.key),
      value: step.value.kind === 'copy' ? { kind: 'copy', key: shown(step.value.key) } : step.value,
    };
  });
}
