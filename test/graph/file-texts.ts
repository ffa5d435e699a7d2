// Random graph files, in every spelling that JSON has, and with the slips that make them wrong.
import fc from 'fast-check';
import { seeded } from '../bench/families/random.js';

// Some are equal in NFC, and the last four are two pairs with one hash.
const WORDS = [
  ...['a', 'b', 'ab', 'K', '\u212A', 'é', 'e\u0301', '文', '😀', '\uFEFFa', 'a\u00A0', '"', '\\', '/', '\n'],
  ...['__proto__', 'id', 'a rather long word', 'costarring', 'liquid', 'declinate', 'macallums'],
];
const NUMBERS = [
  ...['0', '-0', '7', '-12', '1.0', '-0.0', '0.25', '1e2', '1E+2', '25e-1', '1e-400', '999999999999999'],
  ...['9007199254740993', '9223372036854775807', '-9223372036854775808', '0.12345678901234567890123'],
];
const TAGGED = [
  ...[
    ['integer', '-5'],
    ['float', 'NaN'],
    ['float', '2'],
    ['date', '2024-02-29'],
    ['date', '2023-12-01'],
    ['time', '10:00Z'],
    ['localtime', '23:59:59.5'],
    ['datetime', '2024-01-31T12:00+01:00[Europe/Berlin]'],
    ['localdatetime', '-0004-02-28T00:00'],
    ['duration', 'P1DT2.5S'],
    ['point', 'SRID=7203;POINT(1 2)'],
    ['bytes', 'AQI='],
  ],
];
const WRONG_TOKENS = [
  ...['01', '1.', '.5', '-', '+1', '1e', '1e999', '9223372036854775808', 'nul', 'True', 'null', '2', '[[1]]'],
  ...['{}', '[]', '[null]', '""', '"\\u0000"', '"\\x"', '"\\u12"', '"\t"', '"a', '"nobody"', '"a"', ',', ':'],
  ...['{"date":"2023-02-29"}', '{"date":"2023-13-01"}', '{"localdatetime":"2023-04-31T00:00"}', '{"date":1}'],
  ...[
    '{"integer":"1.5"}',
    '{"float":"1","integer":"1"}',
    '{"day":"1"}',
    '/**/',
    '\x1A',
    '\0',
    '\u0085',
    '}',
    ']',
  ],
];
const SPACES = [' ', '\n', '\r\n', '\t', '\u00A0', '\u3000', '\uFEFF', '\v', '\f  '];

/** A file as its tokens, and a function that writes tokens with white space between them. */
function fileFrom(seed) {
  const { below, pick, sample } = seeded(seed);
  const [escapes, spaces] = [pick([0, 0, 1, 5]), pick([0, 1, 5])];
  const some = (most, make) => Array.from({ length: below(most + 1) }, make);
  const unit = (character) =>
    below(10) < escapes
      ? pick([(code) => code, (code) => code.toUpperCase()])(
          character.replace(/[^]/g, (each) => `%${each.charCodeAt(0).toString(16).padStart(4, '0')}`),
        ).replaceAll('%', '\\u')
      : JSON.stringify(character)
          .slice(1, -1)
          .replace('/', pick(['/', '\\/']));
  const string = (text) => [`"${Array.from(text, unit).join('')}"`];
  const joined = (open, items, close) => [open, ...items.flatMap((item) => [',', ...item]).slice(1), close];
  const list = (items) => joined('[', items, ']');
  const object = (fields) => {
    const entries = fields.filter(Boolean).map(([name, value]) => [...string(name), ':', ...value]);
    return joined('{', sample(entries, Infinity), '}');
  };
  const maybe = (name, value) => below(3) > 0 && [name, value];
  const distinct = (words) => [...new Map(words.map((word) => [word.normalize('NFC'), word])).values()];
  const tagged = ([tag, text]) => object([[tag, string(text)]]);
  const scalar = () =>
    pick([
      string(pick(['', '\0', ...WORDS])),
      [pick(NUMBERS)],
      [pick(['true', 'false'])],
      tagged(pick(TAGGED)),
    ]);
  const words = (most) => distinct(sample(WORDS, below(most + 1)));
  const properties = () =>
    maybe(
      'properties',
      object(
        words(3).map((key) => [key, pick([scalar, scalar, () => list(some(2, scalar)), () => ['null']])()]),
      ),
    );
  const ids = [
    ...words(8),
    ...Array.from({ length: pick([0, 0, 0, 0, 0, 0, 0, 70]) }, (_, id) => `${id || ''}`),
  ];
  const id = () => string(pick(ids).normalize(pick(['NFC', 'NFD'])));
  const types = sample(WORDS, 3);
  const node = (own) =>
    object([['id', string(own)], maybe('labels', list(some(3, () => string(pick(WORDS))))), properties()]);
  const edge = () => object([['from', id()], ['type', string(pick(types))], ['to', id()], properties()]);
  const names = [...words(2), ...sample(['2', '1'], below(3))];
  const tokens = object([
    ['nodes', list(ids.map(node))],
    maybe('edges', list(some(Math.min(3 * ids.length, 40), edge))),
    maybe('names', object(names.map((name) => [name, ids.length > 0 && below(4) > 0 ? id() : ['null']]))),
    maybe('version', [pick(['1', '1.0', '1e0'])]),
    maybe('$schema', string('graph.schema.json')),
  ]);
  const space = () => (below(10) < spaces ? pick(SPACES) : '');
  const write = (all) => all.map((token) => space() + token).join('') + pick(['', '\n', '\x1A']);
  return { tokens, write, below, pick };
}

function withSlip({ tokens, write, below, pick }) {
  const placesOf = (isWanted) => tokens.flatMap((token, at) => (isWanted(token, at) ? [at] : []));
  const at = below(tokens.length);
  const value = pick(placesOf((token, place) => tokens[place - 1] === ':' && !'{['.includes(token))) ?? at;
  const strings = placesOf((token) => token.startsWith('"'));
  const slips = [
    () => tokens.toSpliced(at, 1),
    () => tokens.slice(0, at),
    () => ['[', ...tokens, ']'],
    () => [...tokens, pick(WRONG_TOKENS), ' '],
    () => tokens.toSpliced(at, below(2), pick(WRONG_TOKENS)),
    () => tokens.with(value, pick(WRONG_TOKENS)),
    () => tokens.with(value, pick(WRONG_TOKENS)),
    () => tokens.with(pick(strings), tokens[pick(strings)]),
    // A field twice, and a field left out.
    () => tokens.toSpliced(value + 1, 0, ',', ...tokens.slice(value - 2, value + 1)),
    () => tokens.toSpliced(value - 2, 4),
  ];
  return write(pick(slips)());
}

const files = fc.noShrink(fc.nat()).map(fileFrom);
export const validTexts = files.map(({ tokens, write }) => write(tokens));
/** Most of these are no graph files. */
export const textsWithSlips = files.map(withSlip);
