/** Whether a real run fails a trial. Only the interpreter says so. */
import type { CypherStatement } from '../../cypher/parse/ast.js';
import { differ, type Outline } from '../../graph/difference.js';
import type { Graph } from '../../graph/graph.js';
import { literalText, type StoredValue } from '../../logic/values.js';
import type { Span } from '../../logic/script.js';
import type { Counterexample } from '../confirm.js';
import type { RunJudge } from '../cypher/search.js';
import type { RunTrial } from './trial.js';

const isWithin = (inner: Span, { source, start, end }: Span): boolean =>
  inner.source === source && start <= inner.start && inner.start <= end;

export const judgeOf =
  ({ program, mustCompleteFrom, mustEndAsAt, refused, errors }: RunTrial): RunJudge =>
  (before, run) => {
    const { statements } = program.file;
    const upTo = (statement: CypherStatement): ReturnType<typeof run> =>
      run(statements.slice(0, statements.indexOf(statement)));
    const start = upTo(mustCompleteFrom);
    if (start.kind !== 'completed') return undefined;
    const earlier = mustEndAsAt === undefined || mustEndAsAt === mustCompleteFrom ? start : upTo(mustEndAsAt);
    if (earlier.kind !== 'completed') return undefined;
    const between =
      mustEndAsAt === undefined || !differ(outlineOf(before), outlineOf(earlier.after))
        ? undefined
        : earlier.after;
    const failure = (after: Graph, culprit: Span | undefined, error?: string): Counterexample => ({
      ...{ before, between, after, culprit, error },
      failingNodes: new Set(),
    });

    let [latest, culprit]: [Graph, Span | undefined] = [before, undefined];
    const counted = new Set(statements.slice(statements.indexOf(mustCompleteFrom)));
    const outcome = run(statements, (statement, graph) => {
      if (counted.has(statement) && (culprit === undefined || differ(outlineOf(latest), outlineOf(graph))))
        culprit = statement.span;
      latest = graph.clone();
    });
    // A deadlock is only supposed, so it shows nothing.
    if (outcome.kind === 'unsupported' || (outcome.kind === 'completed' && outcome.lostBatch))
      return undefined;
    if (outcome.kind === 'aborted') {
      const isCondition = statements.some(
        ({ kind, span }) => kind === 'precondition' && isWithin(outcome.span, span),
      );
      return isCondition
        ? undefined
        : failure(latest, outcome.span, errors.get(outcome.span) ?? outcome.reason);
    }
    if (refused !== undefined) return failure(outcome.after, refused.span, refused.message);
    const swallowed = outcome.swallowed?.at(start.swallowed?.length ?? 0);
    if (swallowed !== undefined)
      return failure(
        outcome.after,
        swallowed.span ?? culprit,
        `${swallowed.reason}; its batch is lost, and the run goes on`,
      );
    const hasChanged =
      mustEndAsAt !== undefined && differ(outlineOf(earlier.after), outlineOf(outcome.after));
    return hasChanged ? failure(outcome.after, culprit ?? mustCompleteFrom.span) : undefined;
  };

const valueText = (value: StoredValue): string =>
  Array.isArray(value)
    ? `[${value.map(valueText).join()}]`
    : typeof value === 'object'
      ? `${value.type} ${value.text}`
      : literalText(value);

const propertiesText = (properties: Iterable<readonly [string, StoredValue | undefined]>): string[] =>
  [...properties]
    .flatMap(([key, value]) => (value === undefined ? [] : JSON.stringify([key, valueText(value)])))
    .sort();

function outlineOf(graph: Graph): Outline {
  const nodes = [...graph.nodes].map((node) => {
    const labels = [...graph.labels].flatMap(([label, holders]) => (holders.has(node) ? label : [])).sort();
    const values = propertiesText(
      [...graph.properties.keys()].map((key) => [key, graph.valueOf(node, key)] as const),
    );
    return [node, JSON.stringify([labels, values])] as const;
  });
  const edges = graph
    .allEdges()
    .flatMap((edge) =>
      graph
        .parallelEdges(edge)
        .map((properties) => ({ ...edge, content: JSON.stringify([edge.type, propertiesText(properties)]) })),
    );
  return { nodes: new Map(nodes), edges };
}
