/**
 * An action as one Cypher statement, so that it is atomic however it is run. Each step first collects what it
 * will change and then changes it, so no step sees its own writes.
 */
import { parameterName, parameterOf } from '../../logic/names.js';
import { placeText } from '../../logic/position.js';
import { type Action, type AssignedValue, propertiesFor, type Step } from '../../logic/script.js';
import { intersection, restrict } from '../../logic/simplify-roles.js';
import { stripTests } from '../../logic/simplify.js';
import { ANY, edge } from '../../logic/terms.js';
import { namesOfAction } from '../../logic/vocabulary.js';
import { type Bindings, bindNodes, queryParameterOf } from './bindings.js';
import { Conditions } from './conditions.js';
import { type Naming, QueryBuilder } from './query.js';
import { all, collected, comment, quoteString, valueText } from './syntax.js';

/** Every error by which a compiled script aborts has this in its message. */
export const ABORTED = 'verify-action aborted the run';

export interface CompiledScript {
  readonly text: string;
  /** The parameter of the query for each name and parameter that needs one. */
  readonly parameters: ReadonlyMap<string, string>;
}

export function compileScript(action: Action, bindings: Bindings, naming: Naming): CompiledScript {
  const compiler = new ScriptCompiler(new QueryBuilder(naming));
  const parameters = new Map<string, string>();
  for (const name of [...action.parameters.map(parameterName), ...namesOfAction(action)]) {
    const parameter = queryParameterOf(name, action.parameters);
    if (bindings.get(name)?.value === undefined) parameters.set(name, parameter);
    compiler.bindName(name, bindNodes(compiler.query, bindings.get(name), parameter));
  }
  compiler.block(action.steps, 'true');
  compiler.query.add('RETURN true AS completed');
  return { text: compiler.query.text, parameters };
}

class ScriptCompiler {
  /** For each name in scope, the variable with its node as a list, which is empty once the node is deleted. */
  private readonly names = new Map<string, string>();
  /** The conditions of the enclosing branches. */
  private readonly guards: string[] = [];

  constructor(readonly query: QueryBuilder) {}

  bindName(name: string, list: string): void {
    const parameter = parameterOf(name);
    this.names.set(name, list);
    this.abortUnless(
      `size(${list}) = 1`,
      `${parameter === undefined ? name : `$${parameter}`} must match exactly one node`,
    );
  }

  block(steps: readonly Step[], guard: string): void {
    for (const step of steps) {
      const { source, start, end } = step.span;
      this.query.add(
        comment(step.kind === 'if' ? 'if' : source.text.slice(start, Math.min(end, start + 200))),
      );
      this.step(step, guard);
      this.query.keep([...this.names.values(), ...this.guards]);
    }
    for (const step of steps) if (step.kind === 'create') this.names.delete(parameterName(step.parameter));
  }

  /** Plain Cypher cannot raise an error, but a text that is no date does, and is quoted in the message. */
  private abortUnless(condition: string, reason: string): void {
    const text = this.query.bind(
      'check',
      `CASE WHEN ${condition} THEN '2000-01-01' ELSE ${quoteString(`${ABORTED}: ${reason}`)} END`,
    );
    this.query.add(`WITH * WHERE date(${text}) IS NOT NULL`);
  }

  private step(step: Step, guard: string): void {
    const { query } = this;
    const now = new Conditions(query, (name) => this.names.get(name) as string);
    const chosen = (list: string): string =>
      query.bind('chosen', guard === 'true' ? list : `CASE WHEN ${guard} THEN ${list} ELSE [] END`);
    const node = query.fresh('n');
    const forEach = (nodes: string, update: string): void =>
      query.add(`FOREACH (${node} IN ${nodes} | ${update})`);
    switch (step.kind) {
      case 'label':
        forEach(
          chosen(collected(now.rows(now.prepare(step.nodes)))),
          `${step.change === 'add' ? 'SET' : 'REMOVE'} ${node}:${query.name('label', step.name)}`,
        );
        return;
      case 'set':
        forEach(
          chosen(collected(now.rows(now.prepare(step.nodes)))),
          `SET ${node}.${query.name('key', step.key)} = ${this.value(step.value, node)}`,
        );
        return;
      case 'delete': {
        const doomed = chosen(collected(now.rows(now.prepare(step.nodes))));
        for (const [name, list] of this.names)
          this.names.set(name, query.bind('node', `[${node} IN ${list} WHERE NOT ${node} IN ${doomed}]`));
        forEach(doomed, `DETACH DELETE ${node}`);
        return;
      }
      case 'edge':
      case 'setOnEdges':
        this.changeEdges(step, now, chosen);
        return;
      case 'create': {
        const [times, list] = [chosen('[1]'), query.fresh('node')];
        query.add(
          `CALL (${times}) { UNWIND ${times} AS once CREATE ${query.anyNode(node)} RETURN collect(${node}) AS ${list} }`,
        );
        this.names.set(parameterName(step.parameter), list);
        return;
      }
      case 'require': {
        const holds = now.holds(step.condition);
        this.abortUnless(
          guard === 'true' ? holds : `NOT ${guard} OR ${holds}`,
          `the require at ${placeText(step.span.source, step.span.start)} fails`,
        );
        return;
      }
      case 'if':
        this.conditional(step, now, guard);
    }
  }

  private conditional(step: Step & { kind: 'if' }, now: Conditions, guard: string): void {
    const { query, guards } = this;
    // All conditions are read before any branch runs.
    let remaining = guard;
    const branches = step.branches.map(({ condition, steps }) => {
      const taken = query.bind('when', all([remaining, now.holds(condition)]));
      remaining = query.bind('otherwise', all([remaining, `NOT ${taken}`]));
      return { taken, steps };
    });
    branches.push({ taken: remaining, steps: step.otherwise });
    for (const { taken } of branches.toReversed()) guards.push(taken);
    for (const { taken, steps } of branches) {
      this.block(steps, taken);
      guards.pop();
    }
  }

  private changeEdges(
    step: Step & { kind: 'edge' | 'setOnEdges' },
    now: Conditions,
    chosen: (list: string) => string,
  ): void {
    const { query } = this;
    const role = now.prepareRole(step.pairs);
    const { name, test = ANY } = step;
    const adds = step.kind === 'edge' && step.change === 'add';
    const { start, core, end } = stripTests(adds ? role : intersection(edge(name), role));
    const starts = now.rows(start);
    const reached = now.paths.from(restrict(ANY, core, end), starts.node);
    const [pair, from, to, old] = ['pair', 'n', 'n', 'edge'].map((prefix) => query.fresh(prefix));
    const pairs = chosen(
      `COLLECT { ${starts.clauses} UNWIND ${collected(reached)} AS ${to} RETURN [${starts.node}, ${to}] }`,
    );
    const entries = [...(propertiesFor(test) ?? [])].map(
      ([key, value]) => `${query.name('key', key)}: ${valueText(value)}`,
    );
    const update =
      step.kind === 'edge'
        ? `DELETE ${old}`
        : `SET ${old}.${query.name('key', step.key)} = ${this.value(step.value, old)}`;
    // MERGE adds no edge beside one that passes the test, and MATCH takes parallel edges too.
    const change = adds
      ? `MERGE (${from})-[:${query.name('edge', name)}${entries.length === 0 ? '' : ` {${entries.join(', ')}}`}]->(${to})`
      : `${now.paths.matching({ name, test }, from, to, old).replace(/ WHERE true$/, '')} ${update}`;
    query.add(
      `CALL (${pairs}) { UNWIND ${pairs} AS ${pair} WITH ${pair}[0] AS ${from}, ${pair}[1] AS ${to} ${change} }`,
    );
  }

  private value(value: AssignedValue, node: string): string {
    if (value.kind === 'copy') return `${node}.${this.query.name('key', value.key)}`;
    return value.kind === 'literal' ? valueText(value.value) : 'null';
  }
}
