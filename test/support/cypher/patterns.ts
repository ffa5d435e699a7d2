// Patterns that read, and patterns that create.
import { condition } from './conditions.js';
import { certain, expression, mapLiteral, varying, word } from './expressions.js';

export function labelExpression(w) {
  const label = () => w.label();
  const rich = (weight) => !w.usesColons && weight;
  return w.one(
    [14, label],
    [0.7, () => `${label()}${w.usesColons ? ':' : '&'}${label()}`],
    [rich(1.5), () => `${label()}|${label()}`],
    [rich(w.odd(1)), () => `!${label()}`],
    [rich(w.odd(0.5)), () => `(${label()}|${label()})&!${label()}`],
    [rich(w.odd(0.4)), () => w.pick(['%', '%', '%', '%', '!%'])],
  );
}

export const computedLabel = (w) => `$(${word(w, w.label(), w.label())})`;
export const computedType = (w) =>
  w.one([3, () => word(w, w.type(), w.type())], [w.has('edge') && 2, () => `type(${w.variable('edge')})`]);

const arrow = (inside, direction) =>
  `${direction === 'left' ? '<' : ''}-${inside && `[${inside}]`}-${direction === 'right' ? '>' : ''}`;
const anyDirection = (w) => w.one([6, 'right'], [2, 'left'], [2, 'either']);

function types(w) {
  return w.one(
    [6 * 0.7 ** w.filters, () => `:${w.type()}`],
    [w.everyday ? 0.3 : 4, ''],
    [1, () => `:${w.pick(['r|s', 'r|t', 's|t', ...(w.chance(w.odd(0.1)) ? ['r|r'] : [])])}`],
    [!w.usesColons && w.odd(0.3), () => `:!${w.type()}`],
  );
}

/** The expressions in a pattern see `outer`, the scope before its clause. */
const outside = (w, outer, write) => w.within({ scope: outer, isFlat: true }, write);

function filter(w, outer, share) {
  const isFed = outer.some(({ type }) => !['node', 'edge', 'path'].includes(type));
  const value = (type) => (w.chance(0.85) ? varying(w, type) : expression(w, type, 1));
  return w.maybe(
    w.narrowing(isFed ? share * 4 : share, 2),
    () => ` ${outside(w, outer, () => mapLiteral(w, value, 1))}`,
  );
}

/** `form` says what the place allows: `names` for new variables, and `inMatch` for all that a MATCH has. */
function node(w, outer, form, boundWeight) {
  const labels = (share) =>
    w.maybe(
      w.everyday ? w.chance(share) : w.narrowing(share, 0.5),
      () =>
        `:${form.inMatch && w.chance(w.odd(0.03)) ? outside(w, outer, () => computedLabel(w)) : labelExpression(w)}`,
    );
  const fresh = () => {
    const name = form.names && (boundWeight !== 0.5 || w.chance(0.85)) ? w.declare('node', form.traits) : '';
    const own = [...outer, ...w.scope.filter((variable) => variable.name === name)];
    const test = () => ` WHERE ${outside(w, own, () => condition(w, 0))}`;
    return `(${name}${labels(w.everyday ? 0.85 : 0.5)}${filter(w, outer, 0.06)}${w.maybe(form.inMatch && name ? w.odd(0.03) : 0, test)})`;
  };
  const bound = () => `(${w.variable('node', ({ deleted }) => (deleted ? 2 : 1))}${labels(0.1)})`;
  const wasBound = outer.some(({ type }) => type === 'node');
  return w.one([3, fresh], [w.has('node') && (wasBound ? boundWeight : w.odd(0.1)), bound]);
}

function hop(w, outer, form) {
  const name = (type, share) => w.maybe(form.names ? share : 0, () => w.declare(type, form.traits));
  const bound = outer.filter(({ type }) => type === 'edge');
  const walks = outer.filter(({ type }) => type === 'edge[]');
  const single = () => arrow(`${name('edge', 0.6)}${types(w)}${filter(w, outer, 0.03)}`, anyDirection(w));
  const tested = () => {
    const edge = name('edge', 1);
    const test = outside(w, [...outer, w.scope.at(-1)], () => condition(w, 0));
    return arrow(`${edge}${types(w)} WHERE ${test}`, anyDirection(w));
  };
  const stars = () => {
    const inside = `${name('edge[]', 0.25)}${w.pick(['', ':r', ':r|s'])}`;
    const length = w.pick(['*', '*0..1', '*2', '*1..2', '*..2', '*0..']);
    return arrow(
      `${inside}${length}${filter(w, outer, 0.03)}`,
      /\*$|\.$/.test(length) ? 'right' : anyDirection(w),
    );
  };
  const quantifier = () => w.pick(['+', '*', '{1,2}', '{1,2}', '{0,1}', '{2}', '{,2}']);
  const quantified = () =>
    arrow(`${name('edge[]', 0.25)}${types(w)}`, w.pick(['right', 'left'])) + quantifier();
  const group = () => {
    const names = ['node', 'edge', 'node'].map((type) => ({ name: name(`${type}[]`, 0.5), type }));
    const [from, edge, to] = names.map(({ name }) => name);
    const own = [...outer, ...names.filter(({ name }) => name)];
    const test = w.maybe(0.4, () => ` WHERE ${outside(w, own, () => condition(w, 0))}`);
    const end = `(${to}${w.maybe(0.3, () => `:${w.label()}`)})`;
    return ` ((${from})${arrow(edge + types(w), w.pick(['right', 'left']))}${end}${test})${quantifier()} `;
  };
  return w.one(
    [14, single],
    [form.inMatch && w.odd(0.4), tested],
    [
      form.inMatch && !form.quantifies && !w.barsStars && walks.length > 0 && w.odd(1),
      () => arrow(`${w.pick(walks).name}*`, 'right'),
    ],
    [form.inMatch && bound.length > 0 && w.odd(1), () => arrow(w.pick(bound).name, anyDirection(w))],
    [
      form.inMatch && w.odd(0.3),
      () => arrow(`${name('edge', 0.6)}:$(${outside(w, outer, () => computedType(w))})`, 'right'),
    ],
    [!form.quantifies && !w.barsStars && (w.everyday ? 0.3 : 1.5), stars],
    [form.quantifies && 14, quantified],
    [form.quantifies && 14, group],
  );
}

/** One hop or two from a node in scope, as in a condition or a comprehension. */
export function anchoredPattern(w, names = false) {
  const outer = w.scope;
  const start = `(${w.variable('node', () => 1)})`;
  const step = () => hop(w, outer, { names }) + node(w, outer, { names }, 0.9);
  return start + w.several(1 + w.count(10, 1), step).join('');
}

/** The patterns of one MATCH, which may not have both `*` and quantifiers. */
export function matchPatterns(w, traits = {}) {
  const outer = w.scope;
  const form = { names: true, inMatch: true, quantifies: w.chance(w.odd(0.06)), traits };
  const path = (hops, anchoring) =>
    node(w, outer, form, anchoring) +
    w.several(hops, () => hop(w, outer, form) + node(w, outer, form, 0.5)).join('');
  const named = (text) => (w.chance(w.odd(0.07)) ? `${w.declare('path', traits)} = ${text}` : text);
  const pattern = () => {
    const hops = w.everyday ? w.count(5, 5, 0.7) : w.count(3, 6, 1);
    return named(path(hops, hops === 0 ? (outer.some(({ deleted }) => deleted) ? 4 : 0.3) : 8));
  };
  const shortest = () => {
    const [from, to] = w.several(2, () => `(${w.declare('node', traits)})`);
    const search = w.one(
      [1, `${w.pick(['ANY SHORTEST', 'ALL SHORTEST'])} ${from}-[${types(w)}]->+${to}`],
      [1, `${w.pick(['shortestPath', 'allShortestPaths'])}(${from}-[${w.maybe(0.5, ':r')}*0..3]->${to})`],
    );
    return `${w.declare('path', traits)} = ${search}`;
  };
  return w.one(
    [10, pattern],
    [1.3, () => `${pattern()}, ${named(path(w.count(4, 1), 0.3))}`],
    [w.odd(0.1), shortest],
  );
}

/** The pattern of a CREATE, or with `merges` of a MERGE. Its expressions see `visible`, the scope before the clause. */
export function newPattern(w, merges, visible = w.scope) {
  const outer = w.scope;
  const before = (write) => w.within({ scope: visible, isFlat: w.isFlat || merges }, write);
  const value = (type) => (merges ? certain(w, type) : expression(w, type));
  const map = (share) => w.maybe(share, () => ` ${before(() => mapLiteral(w, value, 1 + w.count(5, 1)))}`);
  const label = () => (w.chance(w.odd(0.05)) ? before(() => computedLabel(w)) : w.label());
  const fresh = () => {
    const labels = w.several(w.count(w.odd(1), 8, 1), label).join(w.usesColons ? ':' : '&');
    const properties =
      !merges && w.chance(0.04) ? ` ${w.parameter('map', new Map([['k', 1n]]))}` : map(merges ? 0.75 : 0.6);
    return `(${w.maybe(0.85, () => w.declare('node'))}${labels && `:${labels}`}${properties})`;
  };
  const usable = ({ optional, deleted }) => (optional || deleted ? 0.1 : 1);
  const hasBound = outer.some(({ type }) => type === 'node');
  const taken = [];
  const bound = () => {
    taken.push(
      w.within({ scope: outer }, () =>
        w.variable('node', (variable) => usable(variable) * (taken.includes(variable.name) ? 0.15 : 1)),
      ),
    );
    return `(${taken.at(-1)})`;
  };
  const spare = () =>
    outer.filter((variable) => variable.type === 'node' && usable(variable) === 1).length - taken.length;
  const end = () => w.one([1, fresh], [hasBound && (spare() > 0 ? 5 : 0.25), bound]);
  const step = () => {
    const type = w.chance(w.odd(0.05)) ? `$(${before(() => computedType(w))})` : w.type();
    const direction = w.one([6, 'right'], [2, 'left'], [merges && 1.3, 'either']);
    const properties = map(0.3);
    return arrow(`${w.maybe(0.6, () => w.declare('edge'))}:${type}${properties}`, direction) + end();
  };
  const path = (hops) => end() + w.several(hops, step).join('');
  const text = w.one([4, fresh], [hasBound ? 7 : 1.5, () => path(1)], [0.7, () => path(2)]);
  return w.chance(w.odd(0.03)) ? `${w.declare('path')} = ${text}` : text;
}
