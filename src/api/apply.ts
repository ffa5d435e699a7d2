import type { Graph } from '../graph/graph.js';
import { run } from '../graph/run.js';
import { nodeIds, writeGraph } from '../graph/write.js';
import { withInputs } from '../inputs/inputs.js';
import type { ApplyOptions } from '../inputs/options.js';
import { reject } from '../logic/errors.js';
import { parameterName } from '../logic/names.js';
import type { Action } from '../logic/script.js';
import { namesOfAction } from '../logic/vocabulary.js';
import { locationOf } from '../report/diagnostic.js';
import { timeLimitReason } from '../report/reason.js';
import type { ApplyReport } from '../report/types.js';
import { Interrupted, orInterruption } from '../solver/budget.js';

/** Runs one action on `graph`. */
export function apply(options: ApplyOptions): Promise<ApplyReport> {
  return withInputs(options, async (inputs): Promise<ApplyReport> => {
    if (options.kb !== undefined) inputs.knowledgeBase(options.kb);
    const action = inputs.action(options.script, options.action);
    const before = await inputs.graph(options.graph, namesOfAction(action));
    bindParameters(before, action, options);
    const warnings = inputs.warnings();
    const outcome = orInterruption(() => run(action.steps, before, { pace: inputs.budget.charge }));
    if (outcome instanceof Interrupted)
      return { version: 1, verdict: 'unknown', ...timeLimitReason(inputs.budget.seconds), warnings };
    if (outcome.kind === 'aborted')
      return { version: 1, verdict: 'aborted', step: locationOf(outcome.step.span), warnings };
    return { version: 1, verdict: 'completed', graph: writeGraph(outcome.after, nodeIds(before)), warnings };
  });
}

function bindParameters(graph: Graph, { name, parameters, span }: Action, options: ApplyOptions): void {
  const nodesById = new Map([...graph.ids].map(([node, id]) => [id.normalize('NFC'), node]));
  for (const [written, id] of Object.entries(options.params ?? {})) {
    const parameter = written.normalize('NFC');
    if (!parameters.includes(parameter)) {
      const help =
        parameters.length === 0
          ? 'it has none'
          : `it has ${parameters.map((each) => `\`$${each}\``).join(', ')}`;
      reject(`\`${name}\` has no parameter \`$${parameter}\``, span, help);
    }
    const node = nodesById.get(id.normalize('NFC'));
    if (node === undefined)
      reject(
        `\`${options.graph.name}\` has no node \`${id}\``,
        undefined,
        `give \`$${parameter}\` the id of one of its nodes`,
      );
    graph.names.set(parameterName(parameter), node);
  }
  const missing = parameters.find((parameter) => !graph.names.has(parameterName(parameter)));
  if (missing !== undefined)
    reject(
      `no node is given for \`$${missing}\``,
      span,
      `pass \`--param ${missing}=ID\`, with the id of a node`,
    );
}
