// WITH and RETURN.
import { where } from './conditions.js';
import { expression, itemType, scalarType } from './expressions.js';

const SORTABLE = ['integer', 'string', 'boolean', 'any'];

/** Returns its text and type. */
function aggregate(w) {
  const distinct = () => w.maybe(0.25, 'DISTINCT ');
  const of = (type) => expression(w, type, w.count(5, 1));
  const type = scalarType(w);
  const collected = () => {
    const item = w.one([w.has('node') && 5, 'node'], [w.has('edge') && 5, 'edge'], [4, () => itemType(w)]);
    const list = `collect(${distinct()}${of(item)})`;
    return w.one(
      [7, [list, `${item}[]`]],
      [1, [`head(${list})`, item]],
      [1, [w.pick([`tail(${list})`, `${list}[1..]`, `${list}[..1]`]), `${item}[]`]],
      [w.odd(0.5), [`size(${list})`, 'integer']],
    );
  };
  return w.one(
    [3, ['count(*)', 'integer']],
    [2, () => [`count(${distinct()}${of(itemType(w))})`, 'integer']],
    [1.3, () => [`sum(${distinct()}${of('integer')})${w.maybe(w.odd(0.2), ' + 1')}`, 'integer']],
    [1.5, () => [`${w.pick(['min', 'max'])}(${of(type)})`, type]],
    [w.odd(0.3), () => [`avg(${of('integer')})`, 'any']],
    [7, collected],
  );
}

function computed(w) {
  const type = w.one([6, () => itemType(w)], [1, 'boolean'], [2.5, () => `${itemType(w)}[]`]);
  return [expression(w, type, w.count(3, 5, w.odd(1))), type];
}

function ordering(w, columns) {
  const keys = columns.flatMap(({ name, type }) => {
    if (SORTABLE.includes(type)) return [name];
    return ['node', 'edge', 'map'].includes(type) ? [`${name}.k`, `${name}.j`] : [];
  });
  const sorted = w.shuffled(keys).slice(0, 1 + w.count(2, 2, 1));
  const order = () => ` ORDER BY ${sorted.map((key) => key + w.maybe(0.3, ' DESC')).join(', ')}`;
  const limit = () =>
    ` LIMIT ${w.one([4, 1], [4, 2], [2, 3], [w.odd(0.4), 0], [1, () => w.parameter('integer', 2n)])}`;
  const cut = () => w.one([5, limit], [w.odd(1), ' SKIP 1'], [w.odd(1), () => ` SKIP 1${limit()}`]);
  return w.one(
    [16, ''],
    [keys.length > 0 && 1, order],
    [keys.length > 0 && 2, () => order() + cut()],
    [0.7, cut],
  );
}

/** What follows the keyword. `isWith` is false for a RETURN, whose columns must be new to the outer query. */
function projection(w, isWith) {
  const imported = w.scope.filter((variable) => variable.imported);
  const own = w.scope.filter((variable) => !variable.imported);
  const form = w.one(
    [own.length > 0 && isWith && 2, 'star'],
    [4, 'plain'],
    [w.depth > 0 ? 4 : 1.7, 'distinct'],
    [4.5, 'groups'],
  );
  const share = { star: 1, plain: 0.85, distinct: 0.6, groups: 0.45 }[form];
  const kept = [...own, ...(isWith ? imported.filter(() => w.chance(0.2)) : [])].filter(
    ({ type, deleted }) => w.chance(share) || (deleted && type === 'node'),
  );
  let dropped = own.filter((variable) => !kept.includes(variable));
  const column = ([text, type], traits = { optional: true }) => {
    const hidden = isWith && w.chance(w.odd(0.3)) && dropped.find((variable) => variable.type === type);
    dropped = dropped.filter((variable) => variable !== hidden);
    const name = hidden ? hidden.name : w.name(type);
    return { ...traits, name, type, imported: false, text: `${text} AS ${name}` };
  };
  const columns = kept.map((variable) =>
    form !== 'star' && (!isWith || w.chance(w.odd(0.07)))
      ? column([variable.name, variable.type], variable)
      : { ...variable, text: form === 'star' ? '' : variable.name },
  );
  const extra = form === 'groups' ? w.count(4, 1) : w.count(columns.length > 0 ? 5 : 0, 4, 1);
  columns.push(...w.several(extra, () => column(w.withoutAggregates(computed))));
  if (form === 'groups')
    columns.push(...w.several(1 + w.count(4, 1), () => column(w.withoutAggregates(aggregate))));
  const items = [form === 'star' ? '*' : '', ...columns.map(({ text }) => text)].filter(Boolean).join(', ');
  w.scope = [...(isWith ? imported : []), ...columns.filter((variable) => !variable.imported)];
  // Unless it groups, its ORDER BY and WHERE still see what it drops.
  const lingering = form === 'plain' && w.chance(0.5) ? dropped : [];
  w.drop(dropped);
  const filter = () =>
    w.within({ scope: [...w.scope, ...lingering] }, () => where(w, w.depth > 0 ? 0.55 : 0.4));
  return `${form === 'distinct' ? 'DISTINCT ' : ''}${items}${ordering(w, [...columns, ...lingering])}${isWith ? filter() : ''}`;
}

export const withClause = (w) => `WITH ${projection(w, true)}`;
export const looseOrdering = (w) => ordering(w, w.scope).trim() || 'LIMIT 3';
export const returnClause = (w) => `RETURN ${projection(w, false)}`;

/** A RETURN with the names and types of the first part of a UNION. */
export const returnOf = (w, columns) =>
  `RETURN ${columns.map(({ name, type }) => `${w.has(type) ? w.variable(type) : standIn(w, type)} AS ${name}`).join(', ')}`;

const standIn = (w, type) => (['path', 'line', 'status'].includes(type) ? 'null' : expression(w, type, 0));
