// Conditions. Most are true of about half of the rows, so that some rows reach the writes and some do not.
import { subqueryOf } from './clauses.js';
import { constant, expression, itemType, overList, scalarType, varying } from './expressions.js';
import { callOf } from './functions.js';
import { anchoredPattern, labelExpression } from './patterns.js';

export function condition(w, depth = w.everyday ? w.count(7, 3) : w.count(5, 4, 1)) {
  const inner = () => condition(w, depth - 1);
  const of = (type) => (depth > 1 && w.chance(0.4) ? expression(w, type, depth - 1) : varying(w, type));
  const type =
    w.has('integer', 'string') && w.chance(0.6) ? w.pick(w.all('integer', 'string')).type : scalarType(w);
  const entity = w.has('edge') && w.chance(0.3) ? 'edge' : 'node';
  // These tests do not abort on a deleted entity, so it is the likeliest.
  const tested = () => w.variable(entity, ({ deleted, optional }) => (deleted || optional ? 3 : 1));
  const not = (share) => w.maybe(share, 'NOT ');
  const among = (item) => `${not(0.3)}${of(item)} IN ${of(`${item}[]`)}`;
  const quantified = () =>
    overList(
      w,
      depth - 1,
      (range) => `${w.pick(['any', 'any', 'all', 'none', 'single'])}(${range} WHERE ${inner()})`,
    );
  const reads = !w.isFlat && w.has('node');
  return w.one(
    [
      5,
      () =>
        `${of(type)} ${w.pick(['=', '=', '<>', '<>', '<>', '<', '<=', '<=', '>', '>=', '>='])} ${w.chance(0.6) ? constant(w, type) : of(type)}`,
    ],
    [3, () => `${of(type)} IS ${not(0.75)}NULL`],
    [w.has('node') && 3, () => `${not(0.4)}${w.variable('node', () => 1)}:${labelExpression(w)}`],
    [w.has('edge') && w.odd(0.4), () => `${w.variable('edge')}:${w.type()}`],
    [
      w.all(entity).length > 1 && 2,
      () =>
        w
          .shuffled(w.all(entity))
          .slice(0, 2)
          .map(({ name }) => name)
          .join(w.chance(0.2) ? ' = ' : ' <> '),
    ],
    [
      w.all(entity).some(({ optional, deleted }) => optional || deleted) && 4,
      () => `${tested()} IS ${not(0.6)}NULL`,
    ],
    [
      reads && 3,
      () =>
        `${not(0.5)}${w.one([6, () => `EXISTS { ${anchoredPattern(w)} }`], [6, () => `exists(${anchoredPattern(w)})`])}`,
    ],
    [w.has('boolean') && 5, () => w.variable('boolean')],
    [
      w.has('status') && 25,
      () => `${not(0.3)}${w.variable('status')}.${w.pick(['committed', 'committed', 'started'])}`,
    ],
    [w.has('node[]', 'edge[]') && 4, () => `size(${w.variable(['node[]', 'edge[]'])}) > ${w.below(2)}`],
    [w.has('node[]') && w.has('node') && 4, () => among('node')],
    [1.5, () => among(type)],
    [w.odd(0.3), () => among(itemType(w))],
    [
      0.7,
      () => `${of('string')} ${w.pick(['STARTS WITH', 'ENDS WITH', 'CONTAINS'])} ${constant(w, 'string')}`,
    ],
    [w.odd(0.3), () => `${of('string')} =~ ${w.pick(["'[a-z]'", "'(?i)a.*'"])}`],
    [
      w.odd(0.6),
      () =>
        `(${of('any')} IS ${not(0.3)}:: ${w.pick(['INTEGER', 'STRING NOT NULL', 'INTEGER | FLOAT', 'BOOLEAN', 'LIST<INTEGER>'])})`,
    ],
    [w.odd(0.2), () => `0 <= ${of('integer')} < ${of('integer')}`],
    [w.odd(0.3), () => constant(w, 'boolean')],
    [
      !w.everyday && 0.15,
      () => `${not(0.5)}${of('any')} ${w.pick(['=', '<>', '<', '>='])} ${w.pick(['NaN', 'Infinity'])}`,
    ],
    [
      w.has('node') && !w.everyday && 0.1,
      () => `(${w.variable('node')}.m ${w.pick(['AND true', 'OR false', 'XOR false'])})`,
    ],
    [w.odd(0.8), () => callOf(w, 'boolean', 0)],
    [depth > 0 && !w.isFlat && 4, () => `${not(0.4)}EXISTS { ${subqueryOf(w, depth - 1)} }`],
    [
      depth > 0 && !w.isFlat && 2,
      () => `COUNT { ${subqueryOf(w, depth - 1)} } ${w.pick(['> 1', '= 1', '<= 1', '> 0'])}`,
    ],
    [depth > 0 && w.odd(2.5), quantified],
    [depth > 0 && 2, () => `NOT (${inner()})`],
    [depth > 0 && 9, () => `(${inner()} ${w.one([5, 'OR'], [3, 'AND'], [w.odd(1), 'XOR'])} ${inner()})`],
  );
}

/** A bare pattern is a condition only where the server expects one. */
export function where(w, share) {
  const bare = () => `${w.maybe(0.55, 'NOT ')}${anchoredPattern(w)}`;
  return w.maybe(
    w.narrowing(share),
    () => ` WHERE ${w.one([6, () => condition(w)], [!w.isFlat && w.has('node') && 1, bare])}`,
  );
}
