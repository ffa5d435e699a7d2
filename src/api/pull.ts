/** Constraints, or a sample, from a database. */
import { comment } from '../cypher/emit/syntax.js';
import type { GraphData } from '../graph/format.js';
import { withInputs } from '../inputs/inputs.js';
import { declarer, type NamedStatement, section } from '../language/print-rules.js';
import type { Statement } from '../logic/terms.js';
import { readCatalog } from '../neo4j/catalog.js';
import { type Declared, readDeclared } from '../neo4j/declared.js';
import { findCandidates } from '../neo4j/infer.js';
import { LiveGraph } from '../neo4j/live-graph.js';
import { connected, type LiveOptions } from '../neo4j/options.js';
import { readSample } from '../neo4j/sample.js';
import type { RunQuery } from '../neo4j/session.js';
import type { Diagnostic, PullReport } from '../report/types.js';
import type { Budget } from '../solver/budget.js';
import { lint } from '../verify/lint.js';

export function pull(options: LiveOptions & { infer: boolean }): Promise<PullReport> {
  return withInputs(options, (inputs) =>
    connected(options, inputs, async ({ read }) => {
      const declared = await readDeclared(read);
      const observed = options.infer
        ? await observe(
            read,
            new Set(declared.constraints.map(({ statement }) => statement)),
            options.progress,
          )
        : [];
      options.progress('leaving out what follows from the rest');
      return pullReport(declared, withoutImplied(observed, declared.constraints, inputs.budget));
    }),
  );
}

async function observe(
  read: RunQuery,
  known: ReadonlySet<Statement>,
  progress: LiveOptions['progress'],
): Promise<NamedStatement[]> {
  progress('counting labels, edges and properties');
  const candidates = await findCandidates(read);
  const graph = new LiveGraph(read, (await readCatalog(read)).naming, new Map());
  const observed: NamedStatement[] = [];
  for (const [index, alternatives] of candidates.entries()) {
    progress(`confirming candidate ${index + 1} of ${candidates.length}`);
    for (const candidate of alternatives) {
      if (known.has(candidate.statement)) break;
      if (!(await graph.holds(candidate.statement))) continue;
      observed.push(candidate);
      break;
    }
  }
  return observed;
}

/** What is not shown to follow within the time limit stays. */
function withoutImplied(
  observed: readonly NamedStatement[],
  declared: readonly NamedStatement[],
  budget: Budget,
): NamedStatement[] {
  if (observed.length === 0) return [];
  const span = { source: { name: 'the database', text: '' }, start: 0, end: 0 };
  const all = [...declared, ...observed].map((each) => ({ ...each, span }));
  const { constraints } = lint(all, budget);
  return all.slice(declared.length).filter((each) => constraints.get(each)?.kind !== 'idle');
}

export function pullReport(
  { constraints, skipped }: Declared,
  observed: readonly NamedStatement[],
): PullReport {
  const declaration = declarer();
  const kb = [
    ...section('Declared in the database.', constraints.map(declaration)),
    ...section(
      'Declared in the database, but not expressible here:',
      skipped.map(({ name, reason }) => comment(`${name}: ${reason}`)),
    ),
    ...section(
      'Observed: these hold in the data now, perhaps by chance. Keep those that must always hold.',
      observed.map(
        (each) => `${declaration({ ...each, name: `observed_${each.name}` })} ${comment('observed')}`,
      ),
    ),
  ].join('\n');

  const warnings: Diagnostic[] = skipped.map(({ name, reason }) => ({
    message: `\`${name}\` is left out: ${reason}`,
  }));
  if (constraints.length + observed.length === 0)
    warnings.push({
      message: 'no constraint was found',
      help: '`--infer` adds those that hold in the data now',
    });
  return { version: 1, kb, skipped: [...skipped], warnings };
}

export function pullSample(
  options: LiveOptions & { size: number },
): Promise<{ graph: GraphData; warnings: Diagnostic[] }> {
  return withInputs(options, (inputs) =>
    connected(options, inputs, async ({ read }) => {
      options.progress('reading a sample');
      const dropped = new Set<string>();
      const graph = await readSample(read, await readCatalog(read), options.size, (key) => dropped.add(key));
      return {
        graph,
        warnings: [...dropped].map((key) => ({
          message: `values of \`${key}\` are left out: a graph file has no form for their type`,
        })),
      };
    }),
  );
}
