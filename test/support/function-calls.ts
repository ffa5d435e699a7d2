// Arguments for Cypher's functions and operators: ordinary ones, awkward ones, and ones of the wrong type.
import fc from 'fast-check';
import neo4j from 'neo4j-driver';

/** What no parameter can carry: entities, and lists and strings as the store holds them. */
export const FIXTURE = `CREATE (n:A:B {k: 1, name: ' é ', list: [2, 1, 2], year: 2020, x: 1, y: 2})-[:T {k: 2}]->(:C {x: 1, y: 2}), (n)-[:U]->(n)`;
export const HELD = {
  NODE: ['n', 'm'],
  RELATIONSHIP: ['r'],
  PATH: ['p'],
  LIST: ['n.list', '[n, m, n]', '[r]', '[n.list, [2, 1, 2]]', '[p]'],
  MAP: ['{k: n}', 'properties(n)', 'n', 'm'],
  STRING: ['n.name', 'toLower(n.name)'],
};

/** An expression that the server evaluates. */
export class Held {
  constructor(readonly text: string) {}
}

const of = fc.constantFrom;
const between = (min, max) => fc.bigInt(BigInt(min), BigInt(max));
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));
const twoDigits = (least, most) =>
  fc.integer({ min: least, max: most }).map((n) => String(n).padStart(2, '0'));
const textOf = (pieces, maxLength) => fc.array(of(...pieces), { maxLength }).map((all) => all.join(''));
const often = (arbitrary, weight = 4) => ({ arbitrary, weight });

const integers = fc.oneof(
  often(between(-1, 4), 6),
  between(-100, 100),
  of(1_600_000_000_123n, -1_500n, 2n ** 63n - 1n, -(2n ** 63n), 2n ** 53n + 1n, 2n ** 32n),
);
const floats = fc.oneof(
  of(
    0,
    -0,
    1,
    2,
    0.5,
    -0.5,
    1.5,
    2.5,
    -2.5,
    0.1,
    1e7,
    1e-4,
    2e23,
    2 ** 53,
    2 ** 63,
    1e300,
    NaN,
    Infinity,
    -Infinity,
  ),
  fc.integer({ min: -99_999, max: 99_999 }).map((n) => n / 1000),
  fc.double(),
);
const strings = fc.oneof(
  of(
    '',
    'a',
    'b',
    'ab',
    'k',
    'A',
    'T',
    ',',
    ' ',
    'true',
    ' FALSE ',
    'Hello World',
    'fooBar baz',
    'FOO_BAR',
    'a,b,,',
  ),
  textOf([...'aAb1 ,-_ßÄéİΣǆ😀\t\n\u00a0\u2003\u0301\u001f\ufb01'], 5),
  textOf([...'aAbB1 '], 6),
);
const numerals = fc.oneof(
  textOf([...'0112.-+eEd x'], 5),
  of(
    'NaN',
    '-Infinity',
    '9223372036854775807',
    '9223372036854775808',
    '-9223372036854775808',
    '1e30',
    '1,5',
    '١',
  ),
);

const days = fc.tuple(of(2020n, 2021n, 2024n, 1999n, 1969n, -5n), between(1, 12), of(1n, 15n, 28n));
const dates = fc.oneof(
  often(days),
  of([2020n, 1n, 31n], [2020n, 2n, 29n], [2021n, 12n, 31n], [2021n, 3n, 27n]),
);
const clocks = fc.tuple(of(0n, 2n, 12n, 23n), of(0n, 30n), of(0n, 59n), of(0n, 500_000_000n, 123_456_789n));
const offsets = of(0n, 0n, 3600n, -19_800n);
const make = (type, ...parts) => fc.tuple(...parts).map((all) => new neo4j.types[type](...all.flat()));
const inRegion = make(
  'DateTime',
  of(2020n, 2021n),
  between(1, 12),
  between(1, 28),
  of(12n),
  of([0n, 0n, 0n]),
  of([undefined]),
  of('Europe/Berlin', 'UTC'),
);
const durations = make(
  'Duration',
  of(0n, 0n, 1n, -14n),
  of(0n, 1n, 30n, -3n),
  of(0n, 0n, 90n, -86_400n, 100_000n),
  of(0n, 0n, 500_000_000n, 1n),
);

const BY_TYPE = {
  BOOLEAN: fc.boolean(),
  INTEGER: integers,
  FLOAT: floats,
  STRING: strings,
  DATE: make('Date', dates),
  'LOCAL TIME': make('LocalTime', clocks),
  'ZONED TIME': make('Time', clocks, offsets),
  'LOCAL DATETIME': make('LocalDateTime', dates, clocks),
  'ZONED DATETIME': fc.oneof(often(make('DateTime', dates, clocks, offsets)), inRegion),
  DURATION: durations,
  POINT: fc.oneof(
    make('Point', of(7203n, 4326n), of(1, 2.5), of(2, -3)),
    make('Point', of(9157n, 4979n), of([1, 2, 3])),
  ),
};
const moments = fc.oneof(
  ...Object.entries(BY_TYPE).flatMap(([type, values]) => (/DATE|TIME/.test(type) ? [values] : [])),
);
const small = of(
  null,
  1n,
  1,
  2n,
  'a',
  'k',
  '',
  true,
  NaN,
  [],
  [1n],
  [null],
  ['a', 1n],
  ['k'],
  {},
  { k: 1n },
  { k: null },
);
const listOf = (items) => fc.array(items, { maxLength: 4 });
const keys = of('a', 'k', 'name', 'b', 'id');
const maps = fc.dictionary(keys, small, { maxKeys: 4, noNullPrototype: true });
const lists = fc.oneof(
  often(listOf(small), 3),
  listOf(between(0, 3)),
  listOf(keys),
  listOf(strings),
  listOf(floats),
  listOf(maps),
  listOf(moments),
  listOf(numerals),
);

export function valuesOf(type) {
  const own = { ...BY_TYPE, LIST: lists, MAP: maps }[type];
  const held = HELD[type] && of(...HELD[type].map((text) => new Held(text)));
  return own && held ? fc.oneof(often(own, 8), held) : (own ?? held);
}

export const TYPES = [...Object.keys(BY_TYPE), 'LIST', 'MAP', 'NODE', 'RELATIONSHIP', 'PATH'];
export const anything = fc.oneof(of(null), ...TYPES.map(valuesOf));

const zones = of(
  'Z',
  'UTC',
  '+01:00',
  '-0530',
  '+02',
  'Europe/Berlin',
  'America/New_York',
  'europe/berlin',
  'GMT',
  '',
);
const dateTexts = fc.oneof(
  often(joined(of('2020', '2021', '0001'), of('-'), twoDigits(1, 13), of('-'), twoDigits(0, 31))),
  of(
    '2020',
    '2020-02',
    '20200229',
    '2020-1-5',
    '2020-W10-3',
    '2021-W01',
    '2020-045',
    '+12345-01-01',
    '01/02/2020',
  ),
);
const timeTexts = joined(
  twoDigits(0, 24),
  of('', ':30', ':30:59', ':30:59', '3059', ':30:59.5', ':00:00,123456789', ':60', ':3'),
  of(
    '',
    '',
    '',
    'Z',
    'Z',
    '+01:00',
    '-0530',
    '+19',
    '[Europe/Berlin]',
    '+01:00[Europe/Berlin]',
    'Z[UTC]',
    ' ',
  ),
);
const someOf = (fields, requiredKeys = []) => fc.record(fields, { requiredKeys, noNullPrototype: true });
const DATE_FIELDS = { year: of(2020n, 2021n), month: between(1, 13), day: of(1n, 28n, 31n) };
const TIME_FIELDS = { hour: between(0, 24), minute: of(0n, 59n), second: of(7n), millisecond: of(5n, 1000n) };
const temporalInputs = (type) => {
  const [hasDate, hasTime] = [type.includes('date'), type !== 'date'];
  const fields = Object.entries({ ...(hasDate && DATE_FIELDS), ...(hasTime && TIME_FIELDS) });
  const leading = fc
    .integer({ min: 1, max: 7 })
    .chain((count) => fc.record(Object.fromEntries(fields.slice(0, count))));
  const withZone = (maps) =>
    fc.tuple(maps, someOf({ timezone: zones })).map(([map, zone]) => ({ ...map, ...zone }));
  return fc.oneof(
    often(
      hasDate && hasTime
        ? joined(dateTexts, of('T', 'T', 'T', ' '), timeTexts)
        : hasDate
          ? dateTexts
          : timeTexts,
    ),
    dateTexts,
    often(withZone(leading), 3),
    withZone(someOf({ ...DATE_FIELDS, ...TIME_FIELDS })),
    withZone(
      fc.dictionary(of('epochMillis', 'epochSeconds'), fc.oneof(integers, small), { minKeys: 1, maxKeys: 1 }),
    ),
    often(withZone(fc.dictionary(of('date', 'time', 'datetime'), moments, { minKeys: 1, maxKeys: 2 })), 2),
    someOf({ date: moments, day: of(5n), hour: of(3n), year: of(2021n) }, ['date']),
    someOf({ datetime: moments, month: of(2n), minute: of(3n), nanosecond: of(1n) }, ['datetime']),
    often(moments, 2),
    strings,
  );
};
const amounts = fc.oneof(often(between(-40, 40)), of(0.5, -1.5, 2, 0.1, null));
const durationInputs = fc.oneof(
  fc.dictionary(
    of(
      'years',
      'quarters',
      'months',
      'weeks',
      'days',
      'hours',
      'minutes',
      'seconds',
      'milliseconds',
      'nanoseconds',
    ),
    amounts,
    { maxKeys: 3, noNullPrototype: true },
  ),
  joined(
    of('P', 'P', '-P', 'p', ''),
    of('', '1Y', '-14M'),
    of('', '2W', '3D', '1.5D'),
    of('', 'T36H', 'T1M-0.5S', 'T'),
  ),
);
export const patterns = fc.oneof(
  of(
    '\\s+',
    '[^a-zA-Z0-9]',
    '(\\w)(\\w)',
    ',',
    '',
    '^a',
    '.*b$',
    '(?i)A.*',
    '\\p{L}+',
    '[\\s,-]+',
    '\\b',
    'a|(b)',
    '\\.',
  ),
  textOf(
    [
      'a',
      'b',
      '.',
      '*',
      '+',
      '?',
      '(',
      ')',
      '|',
      '[',
      ']',
      '^',
      '$',
      '-',
      '\\s',
      '\\W',
      '\\-',
      '{2}',
      '(?=a)',
    ],
    4,
  ),
);
const datePatterns = of(
  'yyyy-MM-dd',
  'yyyy-MM-dd HH:mm:ss',
  'dd/MM/yyyy',
  "yyyy-MM-dd'T'HH:mm:ss.SSSXXX",
  'yyyyMMdd',
  'HH:mm',
  'MMM d',
);
const units = of('ms', 's', 'm', 'h', 'd', 'days', 'seconds', 'year');
const epochs = fc.oneof(
  between(-(10 ** 9), 2 * 10 ** 9),
  between(10 ** 12, 2 * 10 ** 12),
  between(0, 20_000),
);
const datesByPattern = of(
  ['2020-02-29', 'yyyy-MM-dd'],
  ['31/12/1999', 'dd/MM/yyyy'],
  ['2021-07-01 23:59:07', 'yyyy-MM-dd HH:mm:ss'],
  ['20210230', 'yyyyMMdd'],
  ['soon', 'yyyy'],
);
const json = fc.oneof(
  fc.json({ maxDepth: 2 }),
  of('{"a":1,"b":[1.0,"x",null,{"c":1e2}]}', '[1,-2.5,true]', '{a:1}', '[]', '{"a":1,"a":2}'),
);
const coordinates = fc.oneof(often(of(1n, 2.5, -100n)), of(null, 'a', NaN, 200n));
const types = of('', 'T', 'T>', '<T', 'U', 'U>', 'T|U', 'T|T', '>', '<', 'V');
const counts = between(-1, 9);

/** Arguments that a function needs to get past its first checks, by position. */
const FITTING: [RegExp, (name: string) => (fc.Arbitrary<unknown> | undefined)[]][] = [
  [/^(date|(local)?(date)?time)$/, (name) => [temporalInputs(name)]],
  [/\.(realtime|statement|transaction)$/, () => [zones]],
  [
    /\.truncate$/,
    () => [
      of(
        'millennium',
        'decade',
        'year',
        'weekYear',
        'quarter',
        'month',
        'week',
        'day',
        'hour',
        'minute',
        'second',
        'millisecond',
      ),
      moments,
      of({}, { day: 2n }),
    ],
  ],
  [/^duration$/, () => [durationInputs]],
  [
    /^point$/,
    () => [
      fc.oneof(
        someOf(
          { x: coordinates, y: coordinates, z: coordinates, srid: of(7203n, 4326n), crs: of('cartesian') },
          ['x', 'y'],
        ),
        someOf({ longitude: coordinates, latitude: coordinates, height: coordinates }, [
          'longitude',
          'latitude',
        ]),
      ),
    ],
  ],
  [/^to(integer|float)(ornull)?$/, () => [fc.oneof(numerals, floats)]],
  [
    /^round$/,
    () => [undefined, counts, of('UP', 'DOWN', 'CEILING', 'FLOOR', 'HALF_UP', 'HALF_DOWN', 'HALF_EVEN')],
  ],
  [/^apoc.text.(reg)?replace$/, () => [undefined, patterns, of('', '-', '$1', '<$0>', '\\$', '$')]],
  [/^apoc.text.(split|regexgroups)$/, () => [undefined, patterns]],
  [/^apoc.text.format$/, () => [of('%s-%s', '%d', '%03d', '%%', '%.2f', 'a'), undefined, of('en', 'de')]],
  [/^apoc.date.(format|toiso8601)$/, () => [epochs, units, datePatterns, zones]],
  [
    /^apoc.date.parse$/,
    () => [datesByPattern.map(([text]) => text), units, datesByPattern.map(([, pattern]) => pattern), zones],
  ],
  [
    /^apoc.date.(convert|add|field)$/,
    (name) => [epochs, units, name.endsWith('add') ? epochs : name.endsWith('field') ? zones : units, units],
  ],
  [/^apoc.date.fromiso8601$/, () => [joined(dateTexts, of('T10:00:00Z', 'T10:00:00.25Z', ''))]],
  [/^apoc.date.convertformat$/, () => [dateTexts, of('yyyy-MM-dd'), datePatterns]],
  [/^apoc.temporal.format$/, () => [moments, datePatterns]],
  [/^apoc.convert.fromjson/, () => [json, of('', '$.a'), of([])]],
  [/^apoc.convert.tojson/, () => [fc.oneof(maps, lists, strings)]],
  [/^apoc.node.(degree|relationship)/, () => [undefined, types]],
  [/^apoc.map.(get|removekey|setkey)$/, () => [undefined, keys]],
  [/^apoc.map.(removekeys|clean|submap|mget|values|setlists)$/, () => [undefined, listOf(keys)]],
  [/^apoc.number.parse/, () => [numerals, of('', '#.##'), of('', 'de')]],
];

/** These would fill the server's memory if they were given a large number. */
const SIZED = /^(range|apoc.text.([lr]pad|repeat|random)|apoc.coll.(randomitems|remove)|round)$/;
const isLarge = (value) =>
  (typeof value === 'bigint' || typeof value === 'number') && Math.abs(Number(value)) > 100;

export function argumentsFor(name, takes) {
  const fitting = FITTING.find(([names]) => names.test(name))?.[1](name) ?? [];
  const each = takes.map((types, position) => {
    const typed = types === undefined ? anything : fc.oneof(...types.map(valuesOf));
    const values = fc.oneof(
      often(fitting[position] ?? typed, 8 * takes.length),
      often(typed, 2),
      of(null),
      often(anything, 2),
    );
    return SIZED.test(name) && (name !== 'round' || position > 0)
      ? values.filter((value) => !isLarge(value))
      : values;
  });
  const calls = fc.tuple(...each);
  // APOC never ends a search for the empty string.
  return name === 'apoc.text.indexesof' ? calls.filter(([, sought]) => sought !== '') : calls;
}
