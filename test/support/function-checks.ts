// Calls an expression on the server with many arguments, and says what is wrong with a signature or the interpreter.
import neo4j from 'neo4j-driver';
import { equals } from '../../src/cypher/run/compare.js';
import {
  isList,
  isMap,
  isOpaque,
  Node,
  Path,
  Relationship,
  storedLists,
  typeName,
} from '../../src/cypher/run/data.js';
import { Stop } from '../../src/cypher/run/outcome.js';
import { readScalar } from '../../src/graph/read.js';
import { literalText } from '../../src/logic/values.js';
import { propertiesOf } from '../../src/neo4j/values.js';
import { HELD, Held } from './function-calls.js';

const EXPRESSIONS = [...new Set(Object.values(HELD).flat())];
const FIND = 'MATCH p = (n:A)-[r:T]->(m)';

/** Turns the driver's values into the interpreter's, with one object for each entity. */
async function converter(session) {
  const entities = new Map();
  const datumOf = (value) => {
    if (value === null || typeof value !== 'object') return value;
    if (Array.isArray(value)) return value.map(datumOf);
    if (neo4j.isNode(value) || neo4j.isRelationship(value)) return entities.get(value.elementId);
    if (neo4j.isPath(value))
      return new Path([value.start, value.end].map(datumOf), [datumOf(value.segments[0].relationship)]);
    if (value.constructor === Object)
      return new Map(Object.entries(value).map(([key, inner]) => [key, datumOf(inner)]));
    const { value: tagged } = propertiesOf({ value }, () => {});
    return readScalar(tagged) ?? { type: Object.keys(tagged)[0], text: '', canonical: String(value) };
  };
  const { records } = await session.run('MATCH (n) RETURN n AS e UNION ALL MATCH ()-[r]->() RETURN r AS e');
  for (const found of records.map((record) => record.get('e'))) {
    const serial = Number(found.identity);
    const [from, to] = [found.startNodeElementId, found.endNodeElementId].map((id) => entities.get(id));
    const entity = from ? new Relationship(serial + 1e9, from, found.type, to) : new Node(serial);
    for (const label of found.labels ?? []) entity.labels.add(label);
    for (const [key, value] of Object.entries(found.properties)) entity.properties.set(key, datumOf(value));
    for (const end of new Set(from ? [from, to] : [])) end.relationships.push(entity);
    entities.set(found.elementId, entity);
  }
  return datumOf;
}

/**
 * `expression` names its arguments `a[0]`, `a[1]` and so on. The server streams the results up to the first error,
 * after which the other calls are sent again. ON ERROR CONTINUE would be shorter, but it does not survive an error
 * of the class DatabaseError, and then leaves its transactions open. The `common` expressions share one query,
 * since compiling takes far longer than running.
 */
export async function caller(session, common) {
  const datumOf = await converter(session);
  const choice = `CASE $input.which ${common.map((expression, index) => `WHEN ${index} THEN ${expression}`).join(' ')} END`;
  async function stream(expression, calls) {
    const sent = calls.map((call) =>
      call.map((value) =>
        value instanceof Held ? { held: BigInt(EXPRESSIONS.indexOf(value.text)) } : { value },
      ),
    );
    const which = BigInt(common.indexOf(expression));
    const text = `${FIND} WITH [${EXPRESSIONS.join(', ')}] AS held UNWIND $input.sent AS call
      WITH [given IN call | coalesce(held[given.held], given.value)] AS a RETURN ${which < 0 ? expression : choice} AS result`;
    const outcomes = [];
    const onNext = (record) => outcomes.push({ result: datumOf(record.get('result')) });
    const error = await new Promise((done) =>
      session
        .run(text, { input: { sent, which } })
        .subscribe({ onNext, onCompleted: () => done(undefined), onError: done }),
    );
    if (error === undefined) return outcomes;
    if (!error.code?.startsWith('Neo.') || /\(line \d+, column \d+ \(offset/.test(error.message)) throw error;
    return [
      ...outcomes,
      { result: null, error: error.message, isFatal: error.code.includes('DatabaseError') },
    ];
  }
  return async (expression, calls) => {
    const outcomes = [];
    while (outcomes.length < calls.length)
      outcomes.push(...(await stream(expression, calls.slice(outcomes.length, outcomes.length + 20))));
    const operands = await stream('a', calls);
    for (const [index, call] of calls.entries())
      for (const [position, value] of call.entries())
        if (value instanceof Held && value.text === 'n.list')
          storedLists.add(operands[index].result[position]);
    return outcomes.map((outcome, index) => ({ ...outcome, operands: operands[index].result }));
  };
}

/** Differs for values that differ in any way. */
export function shown(datum) {
  if (isList(datum)) return `[${datum.map(shown).join(', ')}]`;
  if (isMap(datum))
    return `{${[...datum]
      .map(([key, value]) => `${key}: ${shown(value)}`)
      .sort()
      .join(', ')}}`;
  if (isOpaque(datum)) return `${datum.type}(${datum.canonical})`;
  if (datum === null || typeof datum !== 'object') return datum === null ? 'null' : literalText(datum);
  return `${typeName(datum)}${datum.serial ?? ''}`;
}

/** The parts of a signature that this outcome on the server refutes. */
export function refutedParts(signature, { operands, result, error }) {
  const { takes, gives, items, nullFor, isNull, keepsItems } = signature;
  const isMeant = operands.every(
    (operand, position) => operand === null || (takes[position]?.includes(typeName(operand)) ?? true),
  );
  if (error !== undefined) return signature.isTotal && isMeant ? ['isTotal'] : [];
  const listed = (value) => value ?? [];
  const isAmong = (list) => (item) =>
    listed(list).some((other) => shown(other) === shown(item) || equals(other, item));
  const holds = {
    gives: result === null || (gives?.includes(typeName(result)) ?? true),
    items: !isList(result) || result.every((item) => items?.includes(typeName(item)) ?? true),
    nullFor: result === null || nullFor.every((position) => operands[position] !== null),
    isNull: result !== null || isNull === 'any' || (isNull === 'given' && operands.includes(null)),
    isNotNegative: !signature.isNotNegative || !(result < 0),
    keepsItems:
      !keepsItems ||
      !isList(result) ||
      !isList(operands[0] ?? []) ||
      (result.every(isAmong(operands[0])) &&
        (keepsItems === 'some' || listed(operands[0]).every(isAmong(result)))),
  };
  return Object.keys(holds).filter((part) => !holds[part]);
}

/** What the interpreter makes of a call: a value, `aborted` or `unsupported`. */
export function attempt(work) {
  try {
    return { result: work() };
  } catch (error) {
    if (error instanceof Stop) return { stop: error.kind };
    throw error;
  }
}
