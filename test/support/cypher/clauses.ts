// Queries, clause after clause. Each clause is chosen by what is in scope and by what came before it.
import { condition, where } from './conditions.js';
import { expression, itemOf, itemType, overList, varying } from './expressions.js';
import { anchoredPattern, matchPatterns } from './patterns.js';
import { readingCall, writingCall } from './procedures.js';
import { looseOrdering, returnClause, returnOf, withClause } from './projections.js';
import { create, deletion, merge, remove, set } from './updates.js';
import { propertiesOf, WORDS } from './words.js';

export function match(w, traits = {}, filter = () => where(w, 0.3)) {
  const patterns = matchPatterns(w, traits);
  return `MATCH ${patterns}${w.within({ barsStars: w.barsStars || /[>)-][+*{]/.test(patterns) }, filter)}`;
}

const optionalMatch = (w) => `OPTIONAL ${match(w, { optional: true })}`;

function unwind(w) {
  const lists = w.scope.filter(({ type }) => type.endsWith('[]'));
  const known = () => {
    const { name, type } = w.pick(lists);
    return [w.one([5, name], [2, `tail(${name})`], [1, `${name}[1..]`]), itemOf(type)];
  };
  const [list, type] = w.one(
    [lists.length > 0 && 15, known],
    [w.everyday ? 6 : 2, () => [w.parameter('map[]'), 'map']],
    [5, (type = itemType(w)) => [expression(w, `${type}[]`, w.count(6, 4, w.odd(1))), type]],
    [w.odd(0.15), () => [expression(w, 'any', 0), 'any']],
  );
  return `UNWIND ${list} AS ${w.declare(type)}`;
}

function loadCsv(w) {
  const url = `file:///rows${w.files.size}.csv`;
  const hasHeaders = w.chance(0.7);
  const separator = w.chance(w.odd(0.15)) ? '|' : ',';
  const cell = (value = '') => (/[, ]/.test(value) || w.chance(0.1) ? `"${value}"` : value);
  const line = (properties = propertiesOf(w, 0.9)) => WORDS.keys.map((key) => cell(properties.get(key)));
  const lines = [...(hasHeaders ? [WORDS.keys] : []), ...w.several(w.count(1, 2, 4, 4), () => line())];
  w.files.set(url, lines.map((cells) => `${cells.join(separator)}\n`).join(''));
  const terminator = separator === ',' ? '' : ` FIELDTERMINATOR '${separator}'`;
  return `LOAD CSV ${hasHeaders ? 'WITH HEADERS ' : ''}FROM '${url}' AS ${w.declare('line', { hasHeaders })}${terminator}`;
}

/** The inside of EXISTS, COUNT or COLLECT. `result` writes what the last returns. */
export function subqueryOf(w, depth, result = undefined) {
  const scope = w.scope.map((variable) => ({ ...variable, imported: true }));
  const part = () =>
    w.within({ scope, depth: w.depth + 1 }, () => {
      const lead = w.maybe(w.has('path', 'node[]', 'edge[]') ? 0.4 : w.odd(0.03), () => `${unwind(w)} `);
      const first = lead + match(w, {}, () => w.maybe(0.35, () => ` WHERE ${condition(w, depth)}`));
      const more = w.maybe(w.depth < 3 && !w.barsAggregates && w.odd(0.15), () => ` ${reading(w)}`);
      return `${first}${more}${result ? ` RETURN ${w.maybe(0.15, 'DISTINCT ')}${result()} AS item` : more && ' RETURN 1 AS item'}`;
    });
  return w.one(
    [!result && w.has('node') && 4, () => w.within({}, () => anchoredPattern(w, true))],
    [5, part],
    [result !== undefined && w.odd(0.3), () => `${part()} UNION ${w.maybe(0.5, 'ALL ')}${part()}`],
  );
}

function foreach(w) {
  const body = (range) =>
    w.within(
      { depth: w.depth + 1 },
      () => `FOREACH (${range} | ${w.several(1 + w.count(3, 1), () => update(w)).join(' ')})`,
    );
  const guard = () => body(`${w.name('integer')} IN CASE WHEN ${condition(w)} THEN [1] ELSE [] END`);
  return w.one([2, () => overList(w, w.count(3, 2), body)], [1, guard]);
}

/** A clause that FOREACH can hold. */
export function update(w) {
  const targets = w.has('node', 'edge') && (w.hasLiving('node', 'edge') ? 1 : 0.1);
  const hasList = w.has('node[]', 'edge[]');
  return w.one(
    [targets * 7, () => set(w)],
    [targets * 1.7, () => remove(w)],
    [targets * 2.7, () => deletion(w)],
    [3, () => create(w)],
    [4.5, () => merge(w)],
    [w.depth < 2 && (hasList ? 8 : w.everyday ? 0.5 : 1.5), () => foreach(w)],
  );
}

/** The body of a batch, which may fail for some rows after it has written. */
export const fallible = (w, body) =>
  body +
  w.maybe(!body.endsWith('FINISH') && w.odd(0.3), () => ` CREATE ({k: 2 / (${varying(w, 'integer')} - 1)})`);

function batching(w) {
  const size = w.one(
    [4, ' OF 1 ROW'],
    [4, ' OF 2 ROWS'],
    [w.everyday ? 20 : 2, () => w.pick(['', ' OF 1000 ROWS'])],
    [0.5, () => ` OF ${w.parameter('integer', 2n)} ROWS`],
  );
  const onError = w.one([w.everyday ? 20 : 3, ''], [4, 'CONTINUE'], [3, 'BREAK'], [0.5, 'FAIL']);
  const reports = ['CONTINUE', 'BREAK'].includes(onError) && w.chance(0.4);
  const concurrency = w.maybe(size.includes(' 1000 ') || size === '' ? 0.15 : 0, 'CONCURRENT ');
  return ` IN ${concurrency}TRANSACTIONS${size}${onError && ` ON ERROR ${onError}`}${reports ? ` REPORT STATUS AS ${w.declare('status')}` : ''}`;
}

function subquery(w, { writes, inBatches = false }) {
  const style = w.one([5, 'listed'], [1, 'star'], [3, 'leading']);
  // The server loses an imported path in a leading WITH.
  const isLost = ({ type, imported }) => style === 'leading' && imported && type === 'path';
  const given = w.scope.filter((variable) => style === 'star' || (w.chance(0.8) && !isLost(variable)));
  const names = given.map(({ name }) => name).join(', ');
  const scope = given.map((variable) => ({ ...variable, imported: style !== 'leading' }));
  const returns = !writes || w.chance(0.25);
  const isUnion = w.chance(returns ? 0.3 : w.odd(0.06));
  const outer = w.scope;
  const isNew = ({ name }) => outer.every((other) => other.name !== name);
  let columns;
  const part = () =>
    w.within({ scope, depth: w.depth + 1 }, () => {
      w.drop(outer.filter((variable) => !given.includes(variable)));
      const length = w.everyday ? 1 + w.count(4, 3, 1) : 1 + w.count(3, 4, 4, 1);
      // The server takes a first WITH for the list of imports.
      const lead =
        style === 'leading'
          ? `WITH ${names || `${w.pick(['0', `COUNT { (${outer.find(({ type }) => type === 'node')?.name ?? ''}:A) }`])} AS ${w.declare('integer')}`} `
          : '';
      const body = clauses(w, writes ? length : Math.min(length, 2), { writes, returns });
      if (!returns) return lead + (inBatches ? fallible(w, body) : body);
      const isStar = !isUnion && w.scope.length > 0 && w.scope.every(isNew) && w.chance(0.3);
      const last = columns ? returnOf(w, columns) : isStar ? 'RETURN *' : returnClause(w);
      columns ??= w.scope;
      return `${lead}${body} ${last}`;
    });
  const parts = w.several(isUnion ? 2 : 1, part);
  const isOptional = returns && w.chance(w.odd(0.2));
  w.scope = [
    ...w.scope,
    ...(columns ?? []).map((column) => (isOptional || inBatches ? { ...column, optional: true } : column)),
  ];
  const head = { listed: `(${names}) `, star: '(*) ', leading: '' }[style];
  const body = parts.join(w.pick([' UNION ', ' UNION ALL ']));
  return `${isOptional ? 'OPTIONAL ' : ''}CALL ${head}{ ${body} }${inBatches ? batching(w) : ''}`;
}

export function reading(w) {
  const isFirst = w.scope.length === 0;
  // Every further MATCH multiplies the rows.
  const room = w.all('node').length > 3 ? 0.3 : 1;
  return w.one(
    [(isFirst ? 22 : w.has('node') ? 4 : 7) * room, () => match(w)],
    [(isFirst ? w.odd(0.5) : 2) * room, () => optionalMatch(w)],
    [w.scope.some(({ type }) => type.endsWith('[]')) ? 10 : isFirst ? 3.5 : 2, () => unwind(w)],
    [isFirst ? 0.4 : 7, () => withClause(w)],
    [w.depth === 0 && (isFirst ? 1 : w.odd(0.1)), () => loadCsv(w)],
    [w.depth < 2 && (w.everyday ? 0.3 : 1.2), () => subquery(w, { writes: false })],
    [w.odd(0.3), () => w.withoutAggregates(readingCall)],
    [!isFirst && w.depth === 0 && w.odd(0.3), () => looseOrdering(w)],
  );
}

/**
 * With `writes`, the last clause is one that writes. With `returns`, the caller adds a RETURN. `commits` allows
 * clauses that commit on their own, which the server takes only before any other write.
 */
export function clauses(w, length, { writes = true, returns = false, commits = false } = {}) {
  const texts = [];
  let [hasWritten, needsWith, needsEnd] = [false, false, false];
  const add = (text) => {
    texts.push(needsWith && !text.startsWith('WITH') ? `WITH * ${text}` : text);
    [needsWith, needsEnd] = [false, false];
  };
  const write = () => {
    w.one(
      [
        12,
        () => {
          texts.push(update(w));
          [needsWith, needsEnd] = [true, false];
        },
      ],
      [w.depth < 2 && (w.everyday ? 0.3 : 1.8), () => call(subquery(w, { writes }))],
      [
        commits && !hasWritten && texts.length > 0 && (w.everyday ? 1.8 : 2.8),
        () => call(subquery(w, { writes, inBatches: true })),
      ],
      [
        w.depth < 2 && w.spared === undefined && (w.everyday ? 1.2 : w.depth > 0 ? 1 : 3),
        () => call(w.withoutAggregates(writingCall)),
      ],
    );
    hasWritten = true;
  };
  const call = (text) => {
    add(text);
    needsEnd = / YIELD |RETURN | STATUS /.test(text);
  };
  for (let position = 0; position < length; position++) {
    const share =
      w.scope.length === 0 ? 0.1 : needsWith ? (w.everyday ? 0.8 : 0.45) : position === 0 ? 0.15 : 0.36;
    if (writes && (position === length - 1 || w.chance(share))) write();
    else add(reading(w));
  }
  if (needsEnd && !returns)
    texts.push(w.depth > 0 ? 'FINISH' : w.one([5, 'RETURN count(*) AS total'], [w.odd(1), 'FINISH']));
  return texts.join(w.depth === 0 ? '\n' : ' ');
}
