/** What the tests on properties mean for one node, one edge, or the edges between two nodes. */
import { areEqual, relates } from '../logic/order.js';
import type { Concept, Twin } from '../logic/terms.js';
import { passes, type StoredValue } from '../logic/values.js';
import type { Properties } from './graph.js';

/** The values of the parameters that a constraint can compare with. Undefined stands for any that no property can hold. */
export type ParameterValues = ReadonlyMap<string, StoredValue | undefined>;

/** The test is a Boolean combination of tests on properties. */
export function passesTest(
  test: Concept,
  properties: Pick<Properties, 'get'>,
  parameters?: ParameterValues,
): boolean {
  const isPassed = (part: Concept): boolean => passesTest(part, properties, parameters);
  switch (test.kind) {
    case 'property':
      return passes(test.test, properties.get(test.key));
    case 'compared': {
      const { key, relation, other } = test;
      if (other.kind === 'parameter' && parameters?.has(other.name) !== true)
        throw new Error(`the parameter ${JSON.stringify(other.name)} has no value`);
      const right =
        other.kind === 'value'
          ? other.value
          : (other.kind === 'key' ? properties : parameters)?.get(other.name);
      return relates(properties.get(key), relation, right);
    }
    case 'not':
      return !isPassed(test.operand);
    case 'and':
      return test.operands.every(isPassed);
    case 'or':
      return test.operands.some(isPassed);
    default:
      throw new Error(`\`${test.kind}\` is no test on properties`);
  }
}

export const agree = (edge: Properties, twin: Properties, keys: Twin['keys']): boolean =>
  keys.every(([key, twinKey]) => areEqual(edge.get(key), twin.get(twinKey)));

/** Whether one of these parallel edges passes the test, and has the twin among the others. */
export function somePasses(
  edges: readonly Properties[],
  { test, twin }: { test: Concept; twin?: Twin },
  parameters?: ParameterValues,
): boolean {
  const hasTwin = (edge: Properties, index: number): boolean =>
    twin === undefined ||
    edges.some(
      (other, at) =>
        at !== index && agree(edge, other, twin.keys) && passesTest(twin.test, other, parameters),
    );
  return edges.some((edge, index) => passesTest(test, edge, parameters) && hasTwin(edge, index));
}
