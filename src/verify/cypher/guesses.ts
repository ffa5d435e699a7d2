/** Variations on an example, in case it does not do in a real run what its model does. */
import type { Clause } from '../../cypher/parse/ast.js';
import { isList, isMap } from '../../cypher/run/arguments.js';
import { elementIdOf, idOf } from '../../cypher/run/ids.js';
import type { Argument } from '../../cypher/run/outcome.js';
import type { Graph } from '../../graph/graph.js';
import { range } from '../../logic/collections.js';
import type { ParameterTypes } from '../../logic/parameter-types.js';
import type { Literal, StoredValue } from '../../logic/values.js';
import type { Premises } from '../premises.js';
import { comparable, conformed } from './declared-arguments.js';
import type { Example } from './examples.js';
import { mend } from './mending.js';
import type { Random } from './random.js';
import type { ParameterShape, Usage } from './usage.js';

/** All that a run starts from. Its graph satisfies the premises. */
export interface Guess extends Example {
  /** The lines as text. */
  readonly files: ReadonlyMap<object, string>;
  readonly losesBatch: boolean;
}

const PLAIN_VALUES: readonly Literal[] = ['a', 'b', 'A', 'a ', 0n, 1n, 2n, true, false];

export class Guesser {
  private rate = 0;
  private pool: readonly StoredValue[] = [];
  /** Most slots of one guess get this value, so that what is compared tends to be equal. */
  private focus: StoredValue = 'a';

  constructor(
    private readonly usage: Usage,
    private readonly premises: Premises,
    private readonly random: Random,
    private readonly pace: (work: number) => void,
    /** Of the parameters that the file or the constraints use. */
    private readonly declared: ParameterTypes,
  ) {}

  /** `rate` is about the share of things that are changed. Undefined if the graph could not be made to satisfy the premises. */
  guess(example: Example, rate: number, losesBatch: boolean): Guess | undefined {
    const { usage, premises, random } = this;
    const inGraph = [...example.graph.properties.values()].flatMap((values) => [...values.values()]);
    this.rate = rate;
    this.pool = [...inGraph, ...usage.literals, ...PLAIN_VALUES];
    this.focus = rate === 0 ? 'a' : random.pick(this.pool);
    const graph = example.graph.clone();
    if (rate > 0) this.vary(graph);
    const pick = (): number => (rate === 0 ? 0 : random.pick([0, 0, 1, 2]));
    const declared = new Map(
      [...this.declared].map(([name, type]) => {
        const shape = usage.parameters.get(name) ?? { kind: 'value', path: name };
        return [name, conformed(type, this.argument(shape, example.parameters.get(name), graph), pick)];
      }),
    );
    graph.parameters = comparable(declared);
    if (!mend(graph, premises, random, this.pace)) return undefined;
    const parameters = [...usage.parameters].map(
      ([name, shape]) =>
        [
          name,
          declared.has(name) ? null : this.argument(shape, example.parameters.get(name), graph),
        ] as const,
    );
    const files = [...usage.files].map(([clause, shape]) => {
      const given = example.lines.get(clause) ?? [];
      const lines =
        given.length > 0 && !random.chance(rate / 4)
          ? given
          : range(1 + Number(random.chance(rate))).map(() => null);
      return [clause, lines.map((line) => this.argument(shape, line ?? undefined, graph))] as const;
    });
    return {
      graph,
      parameters: new Map([...parameters, ...declared]),
      lines: new Map(files),
      files: new Map(files.map(([clause, lines]) => [clause, csvOf(clause, lines)])),
      losesBatch,
    };
  }

  private vary(graph: Graph): void {
    const { usage, random, rate } = this;
    const dress = (node: number): void => {
      for (const label of usage.labels)
        if (random.chance(1.5 / (usage.labels.length + 1))) graph.addLabel(node, label);
    };
    for (const node of [...graph.nodes])
      if (random.chance(rate / 6)) graph.copyNode(node, graph.edgesAt(node));
    for (const chance of [rate / 2, rate / 4]) if (random.chance(chance)) dress(graph.addNode());
    for (const node of graph.nodes) {
      if (random.chance(rate / 3)) dress(node);
      for (const type of usage.types)
        if (random.chance(rate / (usage.types.length + 1)))
          graph.addParallelEdge({ from: node, type, to: random.pick([...graph.nodes]) }, this.properties());
      for (const key of usage.keys)
        if (random.chance(graph.valueOf(node, key) === undefined ? rate : rate / 3))
          graph.setProperty(node, key, this.value(key));
    }
    for (const edge of graph.allEdges().filter(() => random.chance(rate))) {
      const parallel = graph.parallelEdges(edge).map((own) => new Map([...this.properties(), ...own]));
      graph.setParallelEdges(edge, random.chance(0.2) ? [...parallel, parallel[0]] : parallel);
    }
  }

  private properties(keys = this.usage.keys): Map<string, StoredValue> {
    return new Map(
      keys.flatMap((key) => (this.random.chance(this.rate) ? [[key, this.value(key)] as const] : [])),
    );
  }

  private value(key?: string): StoredValue {
    const { random } = this;
    const related = this.usage.literalsByKey.get(key ?? '');
    if (related !== undefined && random.chance(0.7)) return random.pick(related);
    return this.rate === 0 || random.chance(0.5) ? this.focus : random.pick(this.pool);
  }

  /** What the model has, with whatever else the text needs of it. */
  private argument(shape: ParameterShape, modelled: Argument | undefined, graph: Graph): Argument {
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
  while (headers.length < 2) headers.push(headers.includes('other') ? 'another' : 'other');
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
