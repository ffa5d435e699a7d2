import fc from 'fast-check';
import neo4j from 'neo4j-driver';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { order } from '../../../src/cypher/run/compare.js';
import { isList, isMap, typeName } from '../../../src/cypher/run/data.js';
import { callFunction, componentOf } from '../../../src/cypher/run/functions.js';
import { operate } from '../../../src/cypher/run/operators.js';
import { functionNames, signatureOf } from '../../../src/cypher/server/functions/catalog.js';
import { cypher, describeLive, resetTo, SERVER } from '../../support/database.js';
import { anything, argumentsFor, FIXTURE, patterns, TYPES, valuesOf } from '../../support/function-calls.js';
import { attempt, caller, refutedParts, shown } from '../../support/function-checks.js';
import { samples } from '../../support/property.js';

let driver;
let session;
let call;
/** The server wants APOC's names in their own case. */
let spelled;

const CONTEXT = { draw: () => 1, pace() {} };

/** The parser writes the last argument of these, which Cypher has only as a keyword. */
const SPELLINGS = {
  'normalize/2': { text: 'normalize(a[0], NFKD)', fixed: ['NFKD'] },
  'isnormalized/2': { text: 'a[0] IS NFD NORMALIZED', fixed: ['NFD'] },
  'trim/2': { text: 'trim(a[1] FROM a[0])' },
};

const FORMS = functionNames().flatMap((name) =>
  [0, 1, 2, 3, 4].flatMap((count) => {
    const signature = signatureOf(name, count);
    return signature === undefined ? [] : [{ name, count, signature }];
  }),
);

/** The server may give any value of the right type for these, or the items in any order. */
const isOpen = (name, operands) =>
  /^(rand|randomuuid|timestamp|id|elementid)$|\.(uuid|id|currenttimestamp|realtime|statement|transaction)$/.test(
    name,
  ) ||
  (/^(date|(local)?(date)?time)$/.test(name) &&
    operands.every((given) => isMap(given) && given.size === 1 && given.has('timezone')));
const UNORDERED =
  /^(keys|labels|apoc.node.labels|apoc.coll.(union|disjunction|intersection|subtract|shuffle))$/;

function viewOf(name, operands) {
  if (name === 'apoc.coll.randomitem') return () => 'an item';
  if (isOpen(name, operands) || (name.endsWith('.truncate') && operands.length === 1)) return typeName;
  return (value) => (UNORDERED.test(name) && isList(value) ? value.map(shown).sort().join() : shown(value));
}

/** Returns how the interpreter differs from the server, if it does, and counts the calls that it decides. */
function difference(outcome, work, view, counts) {
  const { stop, result } = attempt(work);
  counts.all++;
  if (stop === 'unsupported') return [];
  counts.decided++;
  if (outcome.isFatal) return ['the interpreter has no error that a batch cannot survive'];
  const [real, own] = [outcome.error === undefined ? view(outcome.result) : 'aborted', stop ?? view(result)];
  return real === own ? [] : [`the interpreter gives ${own}`];
}

const described = (what, { operands, result, error }, faults) =>
  faults.map(
    (fault) =>
      `${what} of ${shown(operands)} is ${error?.split('\n')[0].slice(0, 80) ?? shown(result)}: ${fault}`,
  );

const expressionOf = ({ name, count, signature }) =>
  SPELLINGS[`${name}/${count}`]?.text ??
  `${spelled.get(name)}(${signature.takes.map((_, position) => `a[${position}]`).join(', ')})`;

async function outcomesOf(form, runs) {
  const { name, count, signature } = form;
  const { fixed = [] } = SPELLINGS[`${name}/${count}`] ?? {};
  const calls =
    count === 0 ? [[]] : samples(runs, argumentsFor(name, signature.takes.slice(0, count - fixed.length)));
  const expression = expressionOf(form);
  const all = calls.map((operands) => [...operands, ...fixed]);
  return { outcomes: await call(expression, all), again: () => call(expression, all) };
}

const hasEntity = (value) =>
  isList(value) || isMap(value)
    ? [...value.values()].some(hasEntity)
    : /NODE|RELATIONSHIP|PATH/.test(typeName(value));

/** A pure function gives the same later, and after its entities have changed. */
async function impurities(name, { outcomes, again }) {
  const changes = outcomes.some(({ operands, error }) => error === undefined && hasEntity(operands));
  if (changes)
    await session.run('MATCH (n:A)-[r:T]->(m) SET n.k = 5, n.year = 1, m.x = 7, r.k = 3, n:D, m:D');
  const later = await again();
  if (changes)
    await session.run('MATCH (n:A)-[r:T]->(m) SET n.k = 1, n.year = 2020, m.x = 1, r.k = 2 REMOVE n:D, m:D');
  return outcomes.flatMap((outcome, index) => {
    const { operands, result } = later[index];
    const differs = shown(operands) === shown(outcome.operands) && shown(result) !== shown(outcome.result);
    return described(name, outcome, differs ? ['isPure'] : []);
  });
}

async function faultsOf(form, runs, counts = { all: 0, decided: 0 }, interpret = callFunction) {
  const { name, signature } = form;
  const called = await outcomesOf(form, runs);
  const faults = called.outcomes.flatMap((outcome) =>
    described(name, outcome, [
      ...refutedParts(signature, outcome),
      ...difference(
        outcome,
        () => interpret(name, outcome.operands, CONTEXT),
        viewOf(name, outcome.operands),
        counts,
      ),
    ]),
  );
  return [...faults, ...(signature.isPure ? await impurities(name, called) : [])];
}

/** The first few of each kind are enough to read. */
const fewOf = (faults) => faults.slice(0, 3);

const sameType = fc.constantFrom(...TYPES).chain((type) => fc.tuple(valuesOf(type), valuesOf(type)));
const numbers = fc.oneof(valuesOf('INTEGER'), valuesOf('FLOAT'));
const pairs = fc.oneof(
  fc.tuple(anything, anything),
  sameType,
  anything.map((value) => [value, value]),
  fc.tuple(numbers, numbers),
  fc.tuple(valuesOf('LIST'), valuesOf('LIST')),
  fc.tuple(anything, valuesOf('DURATION')),
  fc.tuple(valuesOf('DURATION'), numbers),
  fc.tuple(valuesOf('STRING'), anything),
);
const OPERATORS = {
  ...Object.fromEntries(
    ['+', '-', '*', '/', '%', '^', '=', '<>', '<', '<=', '>', '>=', '||', 'in', 'xor', 'contains', '=~'].map(
      (name) => [name, name],
    ),
  ),
  startsWith: 'STARTS WITH',
  endsWith: 'ENDS WITH',
};
const COMPONENTS =
  `year quarter month week weekYear day dayOfWeek dayOfQuarter quarterDay ordinalDay weekDay hour minute
  second millisecond microsecond nanosecond timezone offset offsetMinutes offsetSeconds epochSeconds epochMillis years
  quarters months weeks days hours minutes seconds milliseconds microseconds nanoseconds quartersOfYear monthsOfYear
  monthsOfQuarter daysOfWeek minutesOfHour secondsOfMinute millisecondsOfSecond microsecondsOfSecond
  nanosecondsOfSecond x y z longitude latitude height srid crs other`.split(/\s+/);

async function differences(text, calls, work) {
  const counts = { all: 0, decided: 0 };
  const outcomes = await call(text, calls);
  const faults = outcomes.flatMap((outcome) =>
    described(
      text.slice(0, 20),
      outcome,
      difference(outcome, () => work(...outcome.operands), shown, counts),
    ),
  );
  return fewOf(counts.decided > counts.all / 4 ? faults : [`${text} is mostly unsupported`, ...faults]);
}

describeLive('functions and operators on a real server', () => {
  beforeAll(async () => {
    await resetTo(FIXTURE);
    const login = neo4j.auth.basic(SERVER.NEO4J_USERNAME, SERVER.NEO4J_PASSWORD);
    driver = neo4j.driver(SERVER.NEO4J_URI, login, { useBigInt: true });
    session = driver.session();
    spelled = new Map(
      (await cypher('SHOW FUNCTIONS YIELD name')).map(({ name }) => [name.toLowerCase(), name]),
    );
    call = await caller(session, FORMS.map(expressionOf));
  });
  afterAll(async () => {
    await session.close();
    await driver.close();
    await resetTo();
  });

  test('each built-in function has a signature, unless it is syntax or names a database', async () => {
    const rows = await cypher(
      'SHOW BUILT IN FUNCTIONS YIELD name, aggregating WHERE NOT aggregating RETURN DISTINCT toLower(name) AS name',
    );
    const missing = rows.map(({ name }) => name).filter((name) => !functionNames().includes(name));
    expect(missing.sort().join(' ')).toBe(
      'all any coalesce exists graph.byelementid graph.byname none reduce single',
    );
  });

  test('each signature is true, and the interpreter gives what the server gives', async () => {
    const counts = { all: 0, decided: 0 };
    const faults = [];
    for (const form of FORMS) faults.push(...fewOf(await faultsOf(form, 12, counts)));
    expect(faults).toEqual([]);
    expect(counts.decided).toBeGreaterThan(counts.all / 2);
  });

  test.each([
    ['isTotal', 'tointeger', { isTotal: true, takes: [['STRING', 'LIST']] }],
    ['gives', 'abs', { gives: ['INTEGER'] }],
    ['items', 'tointegerlist', { items: ['INTEGER'] }],
    ['nullFor', 'valuetype', { nullFor: [0] }],
    ['isNull', 'head', { isNull: 'given' }],
    ['isPure', 'labels', { isPure: true }],
    ['isNotNegative', 'sign', { isNotNegative: true }],
    ['keepsItems', 'tail', { keepsItems: 'all' }],
  ])('a false claim about %s is caught', async (part, name, claim) => {
    const faults = await faultsOf({ name, count: 1, signature: { ...signatureOf(name, 1), ...claim } }, 100);
    expect(faults.filter((fault) => fault.endsWith(`: ${part}`))).not.toEqual([]);
  });

  test('an interpreter that counts UTF-16 units is caught', async () => {
    const faulty = (name, [text]) =>
      typeof text === 'string' ? BigInt(text.length) : callFunction(name, [text], CONTEXT);
    const form = FORMS.find(({ name }) => name === 'char_length');
    expect(await faultsOf(form, 200, undefined, faulty)).not.toEqual([]);
  });

  test('the operators', async () => {
    const faults = [];
    for (const [operator, text] of Object.entries(OPERATORS)) {
      const truth = fc.oneof({ weight: 4, arbitrary: fc.constantFrom(true, false, null) }, anything);
      const own = { '=~': fc.tuple(valuesOf('STRING'), patterns), xor: fc.tuple(truth, truth) };
      const calls = samples(100, own[operator] ?? pairs);
      faults.push(
        ...(await differences(`a[0] ${text} a[1]`, calls, (left, right) => operate(operator, left, right))),
      );
    }
    expect(faults).toEqual([]);
  });

  test('the order of ORDER BY', async () => {
    const text = 'COLLECT { UNWIND [0, 1] AS i RETURN i ORDER BY a[i], i }[0] = 0';
    expect(await differences(text, samples(200, pairs), (left, right) => order(left, right) <= 0)).toEqual(
      [],
    );
  });

  test('the parts of dates, times, durations and points', async () => {
    const values = fc.oneof(...TYPES.filter((type) => /DATE|TIME|DURATION|POINT/.test(type)).map(valuesOf));
    const calls = samples(600, fc.tuple(values, fc.constantFrom(...COMPONENTS)));
    const text = `CASE a[1] ${COMPONENTS.map((key) => `WHEN '${key}' THEN a[0].${key}`).join(' ')} END`;
    expect(await differences(text, calls, componentOf)).toEqual([]);
  });
});
