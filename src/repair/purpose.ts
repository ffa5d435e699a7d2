/** A script that does nothing keeps every constraint. This shows that a repaired one still does its job. */
import type { Graph } from '../graph/graph.js';
import * as t from '../logic/terms.js';
import type { Statement } from '../logic/terms.js';
import { equalityKey } from '../logic/values.js';
import type { Premises } from '../verify/premises.js';
import { type Effect, isAt, type Site } from './mend.js';
import type { RunInput, Trial } from './trial.js';

/** What the graph has of the effect's label, type or key, or its nodes. */
function factsOf(graph: Graph, { kind, name }: Effect): string[] {
  if (kind === 'node') return [...graph.nodes].map(String);
  if (kind === 'label') return [...(graph.labels.get(name) ?? [])].map(String);
  if (kind === 'key')
    return [...(graph.properties.get(name) ?? [])].map(([node, value]) => `${node} ${equalityKey(value)}`);
  return graph.allEdges().flatMap(({ from, type, to }) => (type === name ? [`${from} ${to}`] : []));
}

function changesOf(before: Graph, after: Graph, effect: Effect): string[] {
  const [fewer, more] = effect.change === 'add' ? [before, after] : [after, before];
  const known = new Set(factsOf(fewer, effect));
  return factsOf(more, effect).filter((fact) => !known.has(fact));
}

/** Whether the write, on this graph, makes a change that lasts and that the original script makes too. */
export function doesJob(site: Site, repaired: Trial, original: Trial, example: RunInput): boolean {
  const { before } = example;
  const trace = repaired.run(example);
  const intended = trace && original.run(example);
  const index = trace?.states.findIndex(({ span }) => isAt(site, span)) ?? -1;
  if (trace === undefined || intended === undefined || index < 0) return false;
  const own = changesOf(
    index === 0 ? before : trace.states[index - 1].graph,
    trace.states[index].graph,
    site.effect,
  );
  return own.some((fact) =>
    [trace, intended].every(({ after }) => changesOf(before, after, site.effect).includes(fact)),
  );
}

const [MARKED, PARTNER] = ['verify-action mark', 'verify-action partner'].map(t.label);

/** Statements, with words that no script writes, which only a run that has the effect can make false. */
function tripwires({ effect: { kind, name, change }, labels }: Site): Statement[] {
  const subject = t.and([MARKED, ...labels.map(t.label)]);
  if (kind === 'node') return [t.exists(subject)];
  if (kind === 'edge') {
    return change === 'add'
      ? [t.negation(t.exists(t.and([t.not(MARKED), t.some(t.edge(name), t.not(PARTNER))])))]
      : [t.every(subject, t.some(t.edge(name), PARTNER))];
  }
  const having = kind === 'label' ? t.label(name) : t.property(name, { kind: 'present' });
  if (change === 'remove') return [t.every(subject, having)];
  const keepsValue = t.every(MARKED, t.loop(t.same(name, 'verify-action value')));
  return [t.every(having, MARKED), ...(kind === 'key' ? [keepsValue] : [])];
}

/** Valid graphs on which the script has the site's effect. */
export function* activeRuns(script: Trial, site: Site, before: Premises): Generator<RunInput> {
  for (const statement of tripwires(site)) {
    const example = script.falsifying({ name: '\0tripwire', statement, span: site.span }, before);
    if (example !== undefined) yield example;
  }
}
