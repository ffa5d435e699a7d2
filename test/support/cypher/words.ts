// The few words and values that files and graphs share, so that clauses collide.

export const WORDS = { labels: ['A', 'B', 'C'], types: ['r', 's', 't'], keys: ['k', 'j', 'm'] };

/** One letter in NFC and in NFD, which are two labels on the server. */
export const ACCENTED = ['\u00c9', 'E\u0301'];

/** What a key usually holds. Without this, most runs would end in an error of types. */
export const HOLDS = { k: 'integer', j: 'string', m: 'any' };
export const KEY_FOR = { integer: 'k', string: 'j', any: 'm' };

export const edgeType = (random) => WORDS.types[random.count(6.5, 2.8, 0.7)];

export function valueOf(random, type) {
  const of = (other) => () => valueOf(random, other);
  if (type.endsWith('[]')) return random.several(random.count(1.5, 1.5, 5, 4), of(type.slice(0, -2)));
  switch (type) {
    case 'integer':
      return BigInt(random.count(2, 5, 3, 1));
    case 'string':
      return random.one([5, 'a'], [3, 'b'], [2, 'A'], [1, '1'], [1, ' a,b'], [0.3, '']);
    case 'boolean':
      return random.chance(0.6);
    case 'map':
      return propertiesOf(random, 0.92);
    default:
      return random.one([5, of('integer')], [3, of('string')], [1, of('boolean')], [1, 1.5], [0.5, 1.0]);
  }
}

/** `share` of the keys have a value. */
export function propertiesOf(random, share) {
  const valueFor = (key) =>
    key === KEY_FOR.any && random.chance(0.06)
      ? [1n, 2n].slice(random.below(2))
      : valueOf(random, random.chance(0.04) ? 'any' : HOLDS[key]);
  return new Map(WORDS.keys.filter(() => random.chance(share)).map((key) => [key, valueFor(key)]));
}
