/** Reads a graph file. */
import { Ajv } from 'ajv';
import schema from '../json-schemas/graph.schema.json' with { type: 'json' };
import { reject } from '../logic/errors.js';
import type { Source, Span } from '../logic/script.js';
import { parseNumber, type Scalar, type StoredValue } from '../logic/values.js';
import type { PropertyValue, ScalarValue } from './format.js';
import { Graph } from './graph.js';
import { type JSONPath, locate, readJson } from './json.js';
import { nfc, readScalar } from './scalars.js';
import { pathText, rejectInvalid } from './schema-errors.js';
import { writeLiteral } from './write.js';

export { readScalar };

type PropertiesInFile = Record<string, PropertyValue | null>;

export interface GraphInFile {
  nodes: { id: string; labels?: string[]; properties?: PropertiesInFile }[];
  edges?: { from: string; type: string; to: string; properties?: PropertiesInFile }[];
  names?: Record<string, string | null>;
}

const validate = new Ajv({ verbose: true, validateSchema: false, meta: false }).compile<GraphInFile>(schema);

const VALUE_HELP =
  'a value is a string, a number, a boolean, a form such as {"date": "2024-01-31"}, or a flat list of those';

function helpAt(path: JSONPath): string {
  if (path.includes('properties')) return VALUE_HELP;
  if (path[0] === 'nodes')
    return 'write a node as {"id": "n1", "labels": ["Course"], "properties": {"code": "CS451"}}';
  if (path[0] === 'edges') return 'write an edge as {"from": "n1", "type": "partOf", "to": "n2"}';
  if (path[0] === 'names') return 'write names as {"root": "n1"}';
  return 'write a graph as {"nodes": […], "edges": […], "names": {…}}';
}

/** Numbers that JavaScript would round, or take for integers, get the tagged form. */
export function readNumber(text: string, span: Span, depth: number): ScalarValue {
  if (depth <= 1) return Number(text);
  const number = parseNumber(text);
  return number === undefined
    ? reject('this number is out of range', span, 'integers and floats have 64 bits')
    : writeLiteral(number);
}

/** `pace` is told how much work is done, and may throw to end it. */
export function readGraph(source: Source, pace?: (work: number) => void): Graph {
  const data = readJson(source, readNumber, { pace });
  if (!validate(pace ? withPacedLists(data, pace) : data))
    return rejectInvalid(source, validate.errors ?? [], helpAt, pace);
  return buildGraph(data as GraphInFile, (path, part) => locate(source, path, part, pace), pace);
}

/** The validator cannot be interrupted, except by what it reads. */
function withPacedLists(data: unknown, pace: (work: number) => void): unknown {
  if (typeof data !== 'object' || data === null || Array.isArray(data)) return data;
  const get = (list: unknown[], key: string | symbol): unknown => {
    pace(1);
    return Reflect.get(list, key);
  };
  return Object.fromEntries(
    Object.entries(data).map(([name, value]) => [
      name,
      Array.isArray(value) ? new Proxy(value, { get }) : value,
    ]),
  );
}

/** Finds the place of a value of the graph, which may be inside a larger file. */
type Locator = (path: JSONPath, part?: 'field') => Span;

/** The data must be valid by the schema. */
export function buildGraph(data: GraphInFile, at: Locator, pace?: (work: number) => void): Graph {
  const graph = new Graph();
  const nodesById = new Map<string, number>();
  const nodeAt = (id: string, ...path: JSONPath): number =>
    nodesById.get(nfc(id)) ??
    reject(
      `${pathText(path)} refers to the missing node \`${id}\``,
      at(path),
      'add a node with that id, or correct the id',
    );

  data.nodes.forEach(({ id, labels = [], properties }, index) => {
    pace?.(1);
    if (nodesById.has(nfc(id))) {
      reject(`duplicate node id \`${id}\``, at(['nodes', index, 'id']), 'give each node an id of its own');
    }
    const node = graph.addNode();
    nodesById.set(nfc(id), node);
    graph.ids.set(node, id);
    for (const label of labels) graph.addLabel(node, nfc(label));
    for (const [key, value] of readProperties(at, properties, 'nodes', index))
      graph.setProperty(node, key, value);
  });
  data.edges?.forEach(({ from, type, to, properties }, index) => {
    pace?.(1);
    const edge = {
      from: nodeAt(from, 'edges', index, 'from'),
      type: nfc(type),
      to: nodeAt(to, 'edges', index, 'to'),
    };
    graph.addParallelEdge(edge, readProperties(at, properties, 'edges', index));
  });
  for (const [name, id] of Object.entries(data.names ?? {})) {
    if (graph.names.has(nfc(name))) rejectRespelled(at, ['names', name]);
    graph.names.set(nfc(name), id === null ? null : nodeAt(id, 'names', name));
  }
  return graph;
}

function rejectRespelled(at: Locator, path: JSONPath): never {
  return reject(
    `duplicate field ${pathText(path)}`,
    at(path, 'field'),
    'it differs from another only in how its accents are encoded',
  );
}

const NO_PROPERTIES: ReadonlyMap<string, StoredValue> = new Map();

function readProperties(
  at: Locator,
  properties: PropertiesInFile | undefined,
  list: string,
  index: number,
): ReadonlyMap<string, StoredValue> {
  if (properties === undefined) return NO_PROPERTIES;
  const values = new Map<string, StoredValue>();
  for (const [key, value] of Object.entries(properties)) {
    if (value === null) continue;
    const path = [list, index, 'properties', key];
    const read = (scalar: ScalarValue): Scalar =>
      readScalar(scalar) ??
      reject(
        `${JSON.stringify(scalar)} is not a valid value`,
        at(path),
        'write numbers as in JSON, within 64 bits, and dates and times in ISO 8601, as 2024-01-31T12:00:00Z',
      );
    if (values.has(nfc(key))) rejectRespelled(at, path);
    values.set(nfc(key), Array.isArray(value) ? value.map(read) : read(value));
  }
  return values;
}
