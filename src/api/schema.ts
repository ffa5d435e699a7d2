/** The `schema` commands. They are not part of the library. */
import { MAX_EDGES } from '../analysis/schemas/assemble.js';
import { conformance, type Mismatch } from '../analysis/schemas/conformance.js';
import { consistency, subsumption } from '../analysis/schemas/decide.js';
import { readSchema } from '../analysis/schemas/parser.js';
import { type Count, countsOf, type Schema } from '../analysis/schemas/schema.js';
import type { GraphData, GraphEdge } from '../graph/format.js';
import type { Edge, Graph } from '../graph/graph.js';
import { idsInFile, type NodeIds, nodeIds, writeGraph } from '../graph/write.js';
import { type Inputs, sourceOf, withInputs } from '../inputs/inputs.js';
import type { CommonOptions, InputFile } from '../inputs/options.js';
import { findRoot, rootName } from '../inputs/root.js';
import { budgetLeft, type TimeSpent } from '../inputs/time-spent.js';
import { type Problem, reject } from '../logic/errors.js';
import { textOf } from '../logic/position.js';
import { locationOf, placeOf } from '../report/diagnostic.js';
import { timeLimitReason } from '../report/reason.js';
import type { ConformsReport, ConsistentReport, SchemaFailure, SubsumesReport } from '../report/schema.js';
import { counted } from '../report/terminal.js';
import type { Reason } from '../report/types.js';
import { Interrupted, orInterruption } from '../solver/budget.js';

export interface SchemaOptions extends CommonOptions {
  bidirectional: boolean;
}

export function conforms(
  options: SchemaOptions & TimeSpent & { schema: InputFile; graph: InputFile; root: string },
): Promise<ConformsReport> {
  return withInputs(options, async (inputs) => {
    const { bidirectional } = options;
    const budget = budgetLeft(inputs.budget, options);
    const schema = schemaIn(options.schema, options, inputs);
    const name = rootName(options.root);
    const report = reporter(options, inputs, { schema: options.schema.name, graph: options.graph.name });
    const graph = await inputs.readonlyGraph(options.graph, [], budget);
    if (graph instanceof Interrupted) return report('unknown', limitReason(graph, inputs));
    const root = findRoot(graph, name, options.graph.name);
    const outcome = orInterruption(() => {
      const { mismatch, reached } = conformance(graph, root, schema, bidirectional, budget);
      return { failure: mismatch && failureOf(mismatch, idsInFile(graph, budget.charge)), reached };
    });
    if (outcome instanceof Interrupted) return report('unknown', limitReason(outcome, inputs));
    if (outcome.failure) return report('violated', { failure: outcome.failure });
    const uncheckedNodes = graph.nodes.size - outcome.reached;
    if (uncheckedNodes > 0) inputs.warn([unreached(uncheckedNodes, name, bidirectional)]);
    return report('conforms', { checkedNodes: outcome.reached, uncheckedNodes });
  });
}

export function consistent(options: SchemaOptions & { schema: InputFile }): Promise<ConsistentReport> {
  return withInputs(options, (inputs): ConsistentReport => {
    const schema = schemaIn(options.schema, options, inputs);
    const outcome = orInterruption(() => consistency(schema, options.bidirectional, inputs.budget));
    const report = reporter(options, inputs, { schema: options.schema.name });
    if (outcome instanceof Interrupted) return report('unknown', limitReason(outcome, inputs));
    const impossible = outcome.impossible.map(({ name, span }) => ({
      schemaNode: name,
      location: locationOf(span),
    }));
    if (outcome.kind === 'inconsistent') return report('inconsistent', { impossible });
    inputs.warn(
      outcome.impossible.map(({ name, span }) => ({
        message: `no node can match \`${name}\``,
        span,
        help: 'relax its `require`, or allow the edges that it asks for',
      })),
    );
    return outcome.kind === 'unbuilt'
      ? report('unknown', { ...unbuiltReason([schema], 'conforming graph'), impossible })
      : report('consistent', { model: rooted(outcome.graph), impossible });
  });
}

export function subsumes(
  options: SchemaOptions & { old: InputFile; new: InputFile },
): Promise<SubsumesReport> {
  return withInputs(options, (inputs): SubsumesReport => {
    const [old, next] = [options.old, options.new].map((file) => schemaIn(file, options, inputs));
    const outcome = orInterruption(() => subsumption(old, next, options.bidirectional, inputs.budget));
    const report = reporter(options, inputs, { old: options.old.name, new: options.new.name });
    if (outcome instanceof Interrupted) return report('unknown', limitReason(outcome, inputs));
    if (outcome.kind === 'unbuilt') return report('unknown', unbuiltReason([old, next], 'counterexample'));
    if (outcome.kind === 'refuted') {
      const { graph, mismatch } = outcome;
      return report('refuted', {
        counterexample: rooted(graph),
        failure: failureOf(mismatch, nodeIds(graph)),
      });
    }
    if (outcome.isVacuous)
      inputs.warn([
        {
          message: `no graph conforms to \`${options.old.name}\`, so every schema is compatible with it`,
          help: '`verify-action schema consistent` names the nodes that cannot be matched',
        },
      ]);
    return report('compatible', {});
  });
}

const reporter =
  <Files>({ bidirectional }: SchemaOptions, inputs: Inputs, files: Files) =>
  <const Verdict, Details>(verdict: Verdict, details: Details) => ({
    version: 1 as const,
    verdict,
    ...files,
    bidirectional,
    ...details,
    warnings: inputs.warnings(),
  });

const incomingCount = (schemas: readonly Schema[]): Count | undefined =>
  schemas.flatMap(countsOf).find(({ isIncoming }) => isIncoming);

function schemaIn(file: InputFile, { bidirectional }: SchemaOptions, inputs: Inputs): Schema {
  const { schema, mentions } = readSchema(sourceOf(file));
  const incoming = incomingCount([schema]);
  if (incoming !== undefined && !bidirectional)
    reject(
      `\`${textOf(incoming.span)}\` counts incoming edges, but only outgoing edges are followed`,
      incoming.span,
      'add `--bidirectional`',
    );
  inputs.noteMentions(mentions);
  return schema;
}

const unreached = (count: number, root: string, bidirectional: boolean): Problem => ({
  message: `the check leaves out ${counted(count, 'node')} that \`${root}\` does not lead to`,
  help: bidirectional
    ? 'check each part of the graph from a root of its own'
    : '`--bidirectional` follows incoming edges too',
});

function rooted(graph: Graph): GraphData {
  graph.names.set('root', 0);
  return writeGraph(graph);
}

function failureOf(
  { node, schemaNode, path, hasAlternatives, cause }: Mismatch,
  idOf: NodeIds,
): SchemaFailure {
  const written = ({ from, type, to }: Edge): GraphEdge => ({ from: idOf(from), type, to: idOf(to) });
  const place = { node: idOf(node), schemaNode: schemaNode.name, path: path.map(written), hasAlternatives };
  if ('edge' in cause) return { ...place, location: locationOf(schemaNode.span), edge: written(cause.edge) };
  const counts = new Map(cause.found.map(([{ span }, count]) => [textOf(span), count]));
  return {
    ...place,
    location: locationOf(cause.requirement.span),
    counts: [...counts].map(([edges, count]) => ({ edges, count })),
  };
}

const limitReason = ({ limit }: Interrupted, { budget }: Inputs): Reason =>
  limit === 'memory'
    ? { reason: 'the memory limit was reached', help: 'let each edge type lead to fewer schema nodes' }
    : timeLimitReason(budget.seconds);

function unbuiltReason(schemas: readonly Schema[], sought: string): Reason {
  const incoming = incomingCount(schemas);
  if (incoming === undefined)
    return {
      reason: `the ${sought} that was found is too large to build and confirm, with a limit of ${MAX_EDGES} edges`,
      help: 'ask again with smaller numbers in the counts',
    };
  const obstacle = locationOf(incoming.span);
  return {
    reason: `\`${obstacle.text}\` at ${placeOf(obstacle)} counts incoming edges, which can force a graph to be infinite; there is a ${sought} if infinite ones are allowed, but no finite one was found`,
    help: 'if you know a graph that should do, run `schema conforms` on it',
    obstacle,
  };
}
