// The tests on values mean what they do on the server.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseTemporal } from '../../src/graph/temporal.js';
import { relates } from '../../src/logic/order.js';
import { matcherOf } from '../../src/logic/regex/matcher.js';
import { valueWriter } from '../../src/neo4j/load.js';
import { rowsOf } from '../../src/neo4j/session.js';
import { stringsFor } from '../../src/solver/values/strings.js';
import { RICH_VALUES } from '../support/arbitraries.js';
import { connected, describeLive } from '../support/database.js';
import { samples } from '../support/property.js';
import { regexes, texts } from '../support/regexes.js';

const RELATIONS = ['<', '<=', '=', '>', '>='];
const TIMES = [
  ...[
    '2024-01-01T01:00+01:00',
    '2024-01-01T00:30Z',
    '2024-01-01T01:00+01:00[Europe/Berlin]',
    '2024-01-01T01:00+01:00[Europe/Paris]',
    '1599-12-31T23:59:59.5-05:30',
  ].map((text) => parseTemporal('datetime', text)),
  ...['00:30+01:00', '23:00Z', '01:00+01:00'].map((text) => parseTemporal('time', text)),
  ...['-0001-03-01', '0399-12-31', '0400-01-01', '+10000-01-01'].map((text) => parseTemporal('date', text)),
];

describeLive('on a real server', () => {
  test('every two values compare as we say', () =>
    connected(async ({ read }) => {
      const values = [...RICH_VALUES, ...TIMES, '课', '😀', [1n, 2n], [0.5, NaN], [0.5, 1], 2n ** 53n + 1n];
      const written = await valueWriter(read, values);
      const query = `UNWIND $values AS a UNWIND $values AS b RETURN [${RELATIONS.map((each) => `coalesce(a ${each} b, false)`)}] AS truths`;
      const rows = await rowsOf(read, query, { values: values.map(written) });
      const ours = values.flatMap((a) =>
        values.map((b) => [a, b, RELATIONS.map((each) => relates(a, each, b))]),
      );
      expect(ours.filter(([, , truths], index) => truths.join() !== rows[index].truths.join())).toEqual([]);
    }));

  test('a regular expression matches the texts that we say', () =>
    connected(async ({ read }) => {
      const pairs = samples(
        400,
        fc.tuple(regexes, fc.array(texts, { minLength: 10, maxLength: 10 })),
      ).flatMap(([pattern, random]) =>
        [...random, ...(/\\p/i.test(pattern) ? [] : stringsFor([pattern], 1).slice(0, 10))].map((text) => [
          text,
          pattern,
        ]),
      );
      const rows = await rowsOf(read, 'UNWIND $pairs AS pair RETURN pair[0] =~ pair[1] AS matches', {
        pairs,
      });
      expect(
        pairs.filter(([text, pattern], index) => matcherOf(pattern).matches(text) !== rows[index].matches),
      ).toEqual([]);
      expect(rows.filter(({ matches }) => matches).length).toBeGreaterThan(pairs.length / 8);
    }));
});
