/** Tests on the properties of a node or an edge, as conditions that are true or false, never null. */
import type { Concept } from '../../logic/terms.js';
import { CYPHER_TYPES, type PropertyTest, type ValueType } from '../../logic/values.js';
import type { QueryBuilder } from './query.js';
import { all, either, quoteName, valueText } from './syntax.js';

export const typeText = (type: ValueType): string =>
  CYPHER_TYPES[type].map((each) => `${each === 'LIST' ? 'LIST<ANY>' : each} NOT NULL`).join(' | ');
const hasTypeText = (value: string, type: ValueType): string => `(${value} IS :: ${typeText(type)})`;

/** The test is a Boolean combination of tests on properties. */
export function testCondition(test: Concept, entity: string, query: QueryBuilder): string {
  const read = (key: string): string => `${entity}.${query.name('key', key)}`;
  switch (test.kind) {
    case 'property':
      return propertyCondition(read(test.key), test.test, query);
    case 'compared': {
      const { key, relation, other } = test;
      const right =
        other.kind === 'value'
          ? valueText(other.value)
          : other.kind === 'key'
            ? read(other.name)
            : `$${quoteName(other.name)}`;
      return `coalesce(${read(key)} ${relation} ${right}, false)`;
    }
    case 'not':
      return `(NOT ${testCondition(test.operand, entity, query)})`;
    case 'and':
    case 'or':
      return (test.kind === 'and' ? all : either)(
        test.operands.map((part) => testCondition(part, entity, query)),
      );
    default:
      throw new Error(`\`${test.kind}\` is no test on properties`);
  }
}

/** A comparison with a missing value, or with one of another type, is null in Cypher. */
function propertyCondition(value: string, test: PropertyTest, query: QueryBuilder): string {
  switch (test.kind) {
    case 'present':
      return `(${value} IS NOT NULL)`;
    // Never null, but the planner would answer its negation from an index, which lacks the nodes without the key.
    case 'type':
      return `coalesce(${hasTypeText(value, test.type)}, false)`;
    case 'items': {
      const item = query.fresh('item');
      return `CASE WHEN ${hasTypeText(value, 'list')} THEN all(${item} IN ${value} WHERE ${hasTypeText(item, test.type)}) ELSE false END`;
    }
    case 'matches':
      return `coalesce(${value} =~ ${valueText(test.pattern)}, false)`;
    case 'compare':
      return `coalesce(${value} ${test.operator} ${valueText(test.bound)}, false)`;
    case 'oneOf':
      return `coalesce(${value} IN ${valueText([...test.values])}, false)`;
  }
}
