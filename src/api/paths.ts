/** The `paths` commands. They are not part of the library. */
import { claimOf, findBound } from '../analysis/paths/bound.js';
import { Dispatcher } from '../analysis/paths/dispatch.js';
import { extract, type WordConstraint } from '../analysis/paths/extract.js';
import { loadProcedures } from '../analysis/paths/procedure.js';
import { comment } from '../cypher/emit/syntax.js';
import { type Inputs, withInputs } from '../inputs/inputs.js';
import type { CommonOptions, InputFile, SatOptions } from '../inputs/options.js';
import { findRoot, rootName } from '../inputs/root.js';
import { pathOf } from '../language/path-constraint.js';
import { printTerm } from '../language/print.js';
import { readPath } from '../language/term-parser.js';
import { writeName } from '../language/words.js';
import { reject } from '../logic/errors.js';
import { LIMITS } from '../logic/limits.js';
import { conjunction, nominal, within } from '../logic/terms.js';
import { refuseDetails } from '../logic/constructs.js';
import { namesIn } from '../logic/vocabulary.js';
import { type BoundReport, type ExtractReport, unboundReason } from '../report/paths.js';
import { timeLimitReason } from '../report/reason.js';
import { counted } from '../report/terminal.js';
import { Interrupted, orInterruption } from '../solver/budget.js';

export interface ExtractOptions extends CommonOptions {
  root: string;
  depth?: number;
}

export function extractPaths(options: ExtractOptions & { graph: InputFile }): Promise<ExtractReport> {
  return withInputs(options, (inputs) => extractFrom(options.graph, options, inputs));
}

/** `notes` go in the header. */
export async function extractFrom(
  file: InputFile,
  options: ExtractOptions,
  inputs: Inputs,
  notes: readonly string[] = [],
): Promise<ExtractReport> {
  const { depth = Infinity } = options;
  const root = rootName(options.root);
  const graph = await inputs.graph(file, []);
  const node = findRoot(graph, root, file.name);
  const extraction = orInterruption(() => extract(graph, node, depth, inputs.budget));
  const warnings = inputs.warnings();
  if (extraction instanceof Interrupted)
    return { version: 1, verdict: 'unknown', ...timeLimitReason(inputs.budget.seconds), warnings };

  const { constraints, isComplete } = extraction;
  const header = [
    `What holds from ${writeName(root)} in ${file.name}, perhaps by chance. Keep what must always hold.`,
    ...notes,
    ...(graph.names.has(root) ? [] : [`The name ${writeName(root)} stands for the node with that id.`]),
    isComplete
      ? 'An inclusion between two sequences of its edge types follows from these exactly if it holds there.'
      : `An inclusion between two sequences of its edge types, of at most ${counted(depth, 'step')} each, follows from these exactly if it holds there.`,
    ...(isComplete ? [] : ['One between longer sequences may hold there and not follow.']),
  ];
  // A file needs a constraint.
  const stated = constraints.length > 0 ? constraints : [{ kind: 'within', left: [], right: [] } as const];
  const declaration = ({ kind, left, right }: WordConstraint, index: number): string => {
    const [first, second, from] = [pathOf(left), pathOf(right), nominal(root)];
    const parts = [within(first, second, from), ...(kind === 'equal' ? [within(second, first, from)] : [])];
    return `constraint ${kind}_${index + 1}: ${printTerm(conjunction(parts))}`;
  };
  let bytes = 0;
  const lines = stated.map((constraint, index) => {
    const line = declaration(constraint, index);
    if ((bytes += new TextEncoder().encode(line).length + 1) > LIMITS.sourceBytes)
      reject(
        'the result would be too large for a `.kb` file',
        undefined,
        'look at shorter paths only, with `--depth`',
      );
    return line;
  });
  return { version: 1, kb: [...header.map(comment), ...lines, ''].join('\n'), warnings };
}

export function boundPath(options: SatOptions & { root: string; path: string }): Promise<BoundReport> {
  return withInputs(options, async (inputs): Promise<BoundReport> => {
    const { budget } = inputs;
    const root = rootName(options.root);
    const { constraints, definitions } = inputs.constraintsFor('paths bound', options.kb);
    const { path, span, mentions } = readPath({ name: 'PATH', text: options.path }, definitions);
    refuseDetails('`paths bound`', path, span);
    inputs.noteMentions(mentions);
    const names = namesIn(constraints);
    if (names.length > 0 && !names.includes(root))
      inputs.warn([
        { message: `no constraint mentions \`${root}\``, help: `perhaps you mean \`--root ${names[0]}\`` },
      ]);

    const asked = { root, path, span };
    const claims = [claimOf(asked, [path, path])];
    const dispatcher = new Dispatcher(await loadProcedures(), constraints, claims, inputs.settings);
    const { results, warnings } = dispatcher.run([findBound(asked, constraints, dispatcher, budget)]);
    const [bound] = results;
    return {
      version: 1,
      verdict: bound.kind,
      ...(bound.kind === 'bounded' && { path: printTerm(bound.path) }),
      ...(bound.kind === 'unknown'
        ? unboundReason(bound.refuted, bound.undecided, budget.seconds)
        : { method: bound.method }),
      warnings: inputs.warnings(warnings),
    };
  });
}
