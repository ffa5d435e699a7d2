/** Variations on an example, in case it does not do in a real run what its model does. */
import type { Clause } from '../../cypher/ast.js';
import { isList, isMap } from '../../cypher/arguments.js';
import { elementIdOf, idOf } from '../../cypher/run/ids.js';
import type { Argument } from '../../cypher/run/outcome.js';
import type { Graph } from '../../graph/graph.js';
import { range } from '../../logic/collections.js';
import type { Literal, Value } from '../../logic/values.js';
import type { Premises } from '../premises.js';
import type { Example } from './examples.js';
import type { Random } from './random.js';
import type { Shape, Usage } from './usage.js';

/** All that a run starts from. */
export interface Guess {
  /** It satisfies the premises. */
  readonly graph: Graph;
  readonly parameters: ReadonlyMap<string, Argument>;
  readonly files: ReadonlyMap<object, string>;
  readonly losesBatch: boolean;
}

const PLAIN_VALUES: readonly Literal[] = ['a', 'b', 'A', 'a ', 0n, 1n, 2n, true, false];

export class Guesser {
  private rate = 0;
  private pool: readonly Value[] = [];
  /** Most slots of one guess get this value, so that what is compared tends to be equal. */
  private focus: Value = 'a';

  constructor(
    private readonly usage: Usage,
    private readonly premises: Premises,
    private readonly random: Random,
  ) {}

  /** `rate` is about the share of things that are changed. Undefined if the example breaks a premise. */
  guess(example: Example, rate: number, losesBatch: boolean): Guess | undefined {
    const { usage, premises, random } = this;
    if (!premises.allHoldOn(example.graph)) return undefined;
    const inGraph = [...example.graph.properties.values()].flatMap((values) => [...values.values()]);
    this.rate = rate;
    this.pool = [...inGraph, ...usage.literals, ...PLAIN_VALUES];
    this.focus = rate === 0 ? 'a' : random.pick(this.pool);
    const graph = rate === 0 ? example.graph : this.varied(example.graph);
    const parameters = [...usage.parameters].map(
      ([name, shape]) => [name, this.argument(shape, example.parameters.get(name), graph)] as const,
    );
    const files = [...usage.files].map(([clause, shape]) => {
      const given = example.lines.get(clause) ?? [];
      const lines =
        given.length > 0 && !random.chance(rate / 4)
          ? given
          : range(1 + Number(random.chance(rate))).map(() => null);
      return [
        clause,
        csvOf(
          clause,
          lines.map((line) => this.argument(shape, line ?? undefined, graph)),
        ),
      ] as const;
    });
    return { graph, parameters: new Map(parameters), files: new Map(files), losesBatch };
  }

  private varied(first: Graph): Graph {
    const { usage, random, rate } = this;
    let graph = first;
    const change = (chance: number, edit: (changed: Graph) => void): void => {
      if (!random.chance(chance)) return;
      const changed = graph.clone();
      edit(changed);
      if (this.premises.allHoldOn(changed)) graph = changed;
    };
    const anyNode = (): number => random.pick([...graph.nodes]);
    const dress = (changed: Graph, node: number): void => {
      for (const label of usage.labels)
        if (random.chance(1.5 / (usage.labels.length + 1))) changed.addLabel(node, label);
    };
    for (const node of first.nodes)
      change(rate / 6, (changed) => changed.copyNode(node, changed.edgesAt(node)));
    for (const chance of [rate / 2, rate / 4]) change(chance, (changed) => dress(changed, changed.addNode()));
    for (const node of graph.nodes) {
      change(rate / 3, (changed) => dress(changed, node));
      for (const type of usage.types)
        change(rate / (usage.types.length + 1), (changed) =>
          changed.addParallelEdge({ from: node, type, to: anyNode() }, this.properties()),
        );
      for (const key of usage.keys)
        change(graph.valueOf(node, key) === undefined ? rate : rate / 3, (changed) =>
          changed.setProperty(node, key, this.value(key)),
        );
    }
    for (const edge of graph.allEdges())
      change(rate, (changed) => {
        const parallel = changed.parallelEdges(edge).map((own) => new Map([...this.properties(), ...own]));
        changed.removeEdge(edge);
        for (const own of random.chance(0.2) ? [...parallel, parallel[0]] : parallel)
          changed.addParallelEdge(edge, own);
      });
    return graph;
  }

  private properties(keys = this.usage.keys): Map<string, Value> {
    return new Map(
      keys.flatMap((key) => (this.random.chance(this.rate) ? [[key, this.value(key)] as const] : [])),
    );
  }

  private value(key?: string): Value {
    const { random } = this;
    const related = this.usage.literalsByKey.get(key ?? '');
    if (related !== undefined && random.chance(0.7)) return random.pick(related);
    return this.rate === 0 || random.chance(0.5) ? this.focus : random.pick(this.pool);
  }

  /** What the model has, with whatever else the text needs of it. */
  private argument(shape: Shape, modelled: Argument | undefined, graph: Graph): Argument {
    const { random, rate } = this;
    const given = random.chance(rate / 5) ? undefined : modelled;
    switch (shape.kind) {
      case 'size':
        return typeof given === 'bigint' && given > 0n
          ? given
          : rate === 0
            ? 1n
            : random.pick([1n, 1n, 2n, 100n]);
      case 'list': {
        const length = rate === 0 ? 1 : random.pick([0, 1, 1, 1, 2, 2]);
        const items =
          given === undefined
            ? range(length).map(() => undefined)
            : given === null
              ? []
              : isList(given)
                ? given
                : [given];
        return given === null && random.chance(rate)
          ? null
          : items.map((item) => this.argument(shape.item, item, graph));
      }
      case 'map': {
        const fields = given !== undefined && isMap(given) ? given : new Map<string, Argument>();
        if (given === null && random.chance(rate)) return null;
        return new Map([
          ...fields,
          ...[...shape.fields].map(
            ([key, field]) => [key, this.argument(field, fields.get(key), graph)] as const,
          ),
        ]);
      }
      case 'properties':
        return new Map([...this.properties(), ...(given !== undefined && isMap(given) ? given : [])]);
      case 'id': {
        const serial = Math.floor(random.next() * graph.nodes.size);
        return given ?? (shape.isElementId ? elementIdOf(serial, 'node') : idOf(serial));
      }
      case 'value':
        if (given !== undefined) return given;
        return random.chance(rate / 6) ? null : this.value(shape.path.split('\0').at(-1));
    }
  }
}

function csvOf(
  { withHeaders, fieldTerminator }: Clause & { kind: 'loadCsv' },
  lines: readonly Argument[],
): string {
  const headers = [...new Set(lines.flatMap((line) => (isMap(line) ? [...line.keys()] : [])))];
  // A line whose one field is empty would be skipped as blank.
  if (headers.length < 2) headers.push(headers.includes('other') ? 'another' : 'other');
  const fieldsOf = (line: Argument): readonly Argument[] => {
    if (withHeaders) return headers.map((header) => (isMap(line) ? line.get(header) : undefined) ?? null);
    const fields = isList(line) ? line : [];
    return fields.some((field) => field !== null) ? fields : [null, null];
  };
  const written = (field: Argument): string => {
    const text = typeof field === 'object' ? '' : String(field);
    return field === null || /^[\w.-]+$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`;
  };
  const rows = [...(withHeaders ? [headers] : []), ...lines.map(fieldsOf)];
  return rows.map((fields) => `${fields.map(written).join(fieldTerminator)}\n`).join('');
}
