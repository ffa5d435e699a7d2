/** Reads a graph file. */
import { Ajv } from 'ajv';
import schema from '../json-schemas/graph.schema.json' with { type: 'json' };
import { reject } from '../logic/errors.js';
import type { Source, Span } from '../logic/script.js';
import {
  literalText,
  type Opaque,
  parseNumber,
  type Scalar,
  type StoredValue,
  TEMPORAL_TYPES,
} from '../logic/values.js';
import type { PropertyValue, ScalarValue } from './format.js';
import { Graph } from './graph.js';
import { type JSONPath, locate, readJson } from './json.js';
import { pathText, rejectInvalid } from './schema-errors.js';
import { parseTemporal } from './temporal.js';
import { writeLiteral } from './write.js';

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

const nfc = (text: string): string => (/^[\0-\u02FF]*$/.test(text) ? text : text.normalize('NFC'));

/** Numbers that JavaScript would round, or take for integers, get the tagged form. */
export function readNumber(text: string, span: Span, depth: number): ScalarValue {
  if (depth <= 1) return Number(text);
  const number = parseNumber(text);
  return number === undefined
    ? reject('this number is out of range', span, 'integers and floats have 64 bits')
    : writeLiteral(number);
}

export function readGraph(source: Source): Graph {
  const data = readJson(source, readNumber);
  if (!validate(data)) return rejectInvalid(source, validate.errors ?? [], helpAt);
  return buildGraph(data, (path, part) => locate(source, path, part));
}

/** Finds the place of a value of the graph, which may be inside a larger file. */
type Locator = (path: JSONPath, part?: 'field') => Span;

/** The data must be valid by the schema. */
export function buildGraph(data: GraphInFile, at: Locator): Graph {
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

export function readScalar(scalar: ScalarValue): Scalar | undefined {
  if (typeof scalar === 'number') return Number.isInteger(scalar) ? BigInt(scalar) : scalar;
  if (typeof scalar !== 'object') return scalar;
  const [[tag, text]] = Object.entries(scalar);
  const temporalType = TEMPORAL_TYPES.find((type) => type === tag);
  if (temporalType !== undefined) return parseTemporal(temporalType, text);
  if (tag === 'point') return parsePoint(text);
  if (tag === 'bytes')
    return /^([\dA-Za-z+/]{4})*([\dA-Za-z+/]{2}[\dA-Za-z+/=]=)?$/.test(text)
      ? { type: tag, text, canonical: text }
      : undefined;
  if (tag === 'integer') return /^-?\d+$/.test(text) ? parseNumber(text) : undefined;
  if (/^(NaN|-?Infinity)$/.test(text)) return Number(text);
  return /^-?\d+(\.\d+)?([eE][+-]?\d+)?$/.test(text) && Number.isFinite(Number(text))
    ? Number(text)
    : undefined;
}

function parsePoint(text: string): Opaque | undefined {
  const [, srid, coordinates] = /^SRID=(\d{1,9});POINT\((\S+ \S+(?: \S+)?)\)$/.exec(text) ?? [];
  const numbers = coordinates ? coordinates.split(' ').map(Number) : [NaN];
  return numbers.every(Number.isFinite)
    ? { type: 'point', text, canonical: [Number(srid), ...numbers.map(literalText)].join(' ') }
    : undefined;
}
