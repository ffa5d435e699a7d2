/** APOC's functions on maps. */
import { asString, type DataMap, type Datum, isList, isMap } from '../data.js';
import { abort, unsupported } from '../outcome.js';
import { scalarText } from './conversions.js';
import type { Library, List } from './implementation.js';

const unusual = (): never => unsupported('APOC on this map or list');

const keysIn = (list: List): string[] =>
  list.map((key) => (key === null ? unusual() : asString(key, 'a key')));
const merged = (...maps: (DataMap | null)[]): DataMap => new Map(maps.flatMap((map) => [...(map ?? [])]));

/** A pair without a key is left out. */
function fromPairs(pairs: List): DataMap {
  const entries = pairs.flatMap((pair): [string, Datum][] => {
    const [key = null, value = null] = isList(pair) ? pair : unusual();
    return key === null ? [] : [[typeof key === 'object' ? unusual() : scalarText(key), value]];
  });
  return new Map(entries);
}

const fromLists = (keys: List, values: List): DataMap =>
  keys.length === values.length
    ? new Map(keysIn(keys).map((key, index) => [key, values[index]]))
    : abort('the keys and the values differ in number');

const fromValues = (list: List): DataMap =>
  list.length % 2 === 0
    ? fromPairs(list.flatMap((key, index) => (index % 2 === 0 ? [[key, list[index + 1]]] : [])))
    : abort('a key has no value');

function without(map: DataMap, keys: List, settings?: DataMap): DataMap {
  if (settings?.size) unusual();
  const dropped = keysIn(keys);
  return new Map([...map].filter(([key]) => !dropped.includes(key)));
}

/** A value is also dropped if its text is listed. */
function clean(map: DataMap, keys: List, values: List): DataMap {
  const isListed = (value: Datum): boolean =>
    typeof value === 'object'
      ? values.some(
          (listed) =>
            listed !== null && listed !== '' && (typeof listed === 'object' || typeof listed === 'string'),
        ) && unusual()
      : values.some(
          (listed) =>
            Object.is(listed, value) || (typeof listed === 'string' && listed === scalarText(value)),
        );
  return new Map([...without(map, keys)].filter(([, value]) => value !== null && !isListed(value)));
}

function get(map: DataMap, key: string, otherwise: Datum = null, fails = true): Datum {
  if (map.has(key)) return map.get(key) ?? null;
  return fails && otherwise === null ? abort(`a map has no key \`${key}\``) : otherwise;
}

const getAll = (map: DataMap, keys: List, defaults: List = [], fails = true): List =>
  keysIn(keys).map((key, index) => get(map, key, defaults.at(index), fails));

function flatten(map: DataMap, separator = '.'): DataMap {
  const entries = [...map].flatMap(([key, value]): [string, Datum][] =>
    isMap(value)
      ? [...flatten(value, separator)].map(([inner, item]) => [key + separator + inner, item])
      : [[key, value]],
  );
  const flat = new Map(entries);
  return flat.size === entries.length ? flat : unusual();
}

const setKey = (map: DataMap | null, key: string | null, value: Datum): DataMap =>
  merged(map, fromPairs([[key, value]]));

export const APOC_MAP: Library = {
  strict: {
    'apoc.map.mergelist': (maps: List) => merged(...maps.map((map) => (isMap(map) ? map : unusual()))),
    'apoc.map.frompairs': fromPairs,
    'apoc.map.fromlists': fromLists,
    'apoc.map.fromvalues': fromValues,
    'apoc.map.setpairs': (map: DataMap, pairs: List) => merged(map, fromPairs(pairs)),
    'apoc.map.setlists': (map: DataMap, keys: List, values: List) => merged(map, fromLists(keys, values)),
    'apoc.map.setvalues': (map: DataMap, list: List) => merged(map, fromValues(list)),
    'apoc.map.removekey': (map: DataMap, key: string, settings?: DataMap) => without(map, [key], settings),
    'apoc.map.removekeys': without,
    'apoc.map.clean': clean,
    'apoc.map.get': get,
    'apoc.map.mget': getAll,
    'apoc.map.submap': (map: DataMap, keys: List, defaults?: List, fails?: boolean) =>
      fromLists(keys, getAll(map, keys, defaults, fails)),
    'apoc.map.values': (map: DataMap, keys: List, keepsMissing = false) =>
      keysIn(keys).flatMap((key) => (keepsMissing || map.has(key) ? [map.get(key) ?? null] : [])),
    'apoc.map.flatten': flatten,
  },
  lenient: { 'apoc.map.merge': merged, 'apoc.map.setkey': setKey, 'apoc.map.setentry': setKey },
};
