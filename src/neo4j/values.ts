/** The driver's values in the form of graph files. */
import neo4j, { type Node } from 'neo4j-driver';
import type { GraphNode, PropertyValue, ScalarValue, TaggedValue } from '../graph/format.js';
import { writeLiteral } from '../graph/write.js';

const TEMPORAL_TESTS = {
  date: neo4j.isDate,
  time: neo4j.isTime,
  localtime: neo4j.isLocalTime,
  datetime: neo4j.isDateTime,
  localdatetime: neo4j.isLocalDateTime,
  duration: neo4j.isDuration,
};

function scalarOf(value: unknown): ScalarValue | undefined {
  if (
    typeof value === 'string' ||
    typeof value === 'boolean' ||
    typeof value === 'number' ||
    typeof value === 'bigint'
  )
    return writeLiteral(value);
  if (value instanceof Int8Array)
    return { bytes: Buffer.from(value.buffer, value.byteOffset, value.length).toString('base64') };
  if (neo4j.isPoint(value)) {
    return {
      point: `SRID=${String(value.srid)};POINT(${[value.x, value.y, value.z ?? []].flat().join(' ')})`,
    };
  }
  const type = Object.entries(TEMPORAL_TESTS).find(([, is]) => is(value))?.[0];
  // The driver ends a duration of whole days with a `T`, which ISO 8601 does not allow.
  const text = String(value).replace(/^PT$/, 'PT0S').replace(/T$/, '');
  return type === undefined ? undefined : ({ [type]: text } as TaggedValue);
}

/** `onUnknown` hears of each property that is left out because a graph file has no form for its value. */
export function propertiesOf(
  stored: Record<string, unknown>,
  onUnknown: (key: string) => void,
): Record<string, PropertyValue> {
  const entries = Object.entries(stored).flatMap(([key, value]): [string, PropertyValue][] => {
    const items = (Array.isArray(value) ? value : [value]).map(scalarOf);
    if (items.every((item) => item !== undefined)) return [[key, Array.isArray(value) ? items : items[0]]];
    onUnknown(key);
    return [];
  });
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
}

const MAX_SHOWN_PROPERTIES = 3;
const MAX_SHOWN_LENGTH = 80;

/** Enough of a node to find it again. Reports end up in logs, so only keys that look like identifiers are shown. */
export function summaryOf({ elementId, labels, properties }: Node): GraphNode {
  const shown = Object.entries(propertiesOf(properties, () => undefined)).filter(
    ([key, value]) =>
      /^(id|uu?id|key|code|name|title|slug|sku)$|(_id|Id|ID)$/.test(key) &&
      JSON.stringify(value).length <= MAX_SHOWN_LENGTH,
  );
  return {
    id: elementId,
    labels: labels.toSorted(),
    properties: Object.fromEntries(shown.slice(0, MAX_SHOWN_PROPERTIES)),
  };
}
