// What each term means, read one pair of nodes at a time.
import { passesTest } from '../../src/graph/value-tests.js';
import { passes } from '../../src/logic/values.js';

function equal(a, b) {
  if (Array.isArray(a) || Array.isArray(b)) {
    return (
      Array.isArray(a) &&
      Array.isArray(b) &&
      a.length === b.length &&
      a.every((item, index) => equal(item, b[index]))
    );
  }
  const isNumber = (value) => typeof value === 'number' || typeof value === 'bigint';
  return isNumber(a) && isNumber(b)
    ? a <= b && a >= b
    : a !== undefined && (a === b || (typeof a === 'object' && a.type === b?.type && a.text === b.text));
}

export function definitions(graph) {
  const nodes = [...graph.nodes];
  const pairs = nodes.flatMap((x) => nodes.map((y) => [x, y]));
  const remembered = (definition) => {
    const known = new Map();
    return (term, x, y) => {
      const key = `${term.id} ${x} ${y}`;
      if (!known.has(key)) known.set(key, definition(term, x, y));
      return known.get(key);
    };
  };
  const within = (role, steps, x, y) =>
    x === y || (steps > 0 && nodes.some((z) => joins(role, x, z) && within(role, steps - 1, z, y)));
  const chain = ([first, ...rest], x, y) =>
    first ? nodes.some((z) => joins(first, x, z) && chain(rest, z, y)) : x === y;
  const reached = ({ role, target }, x) => nodes.filter((y) => joins(role, x, y) && has(target, y)).length;
  const has = remembered((c, x) =>
    ({
      label: () => graph.labels.get(c.name)?.has(x) ?? false,
      nominal: () => graph.names.get(c.name) === x,
      property: () => passes(c.test, graph.valueOf(x, c.key)),
      compared: () => passesTest(c, graph.propertiesAt(x)),
      not: () => !has(c.operand, x),
      and: () => c.operands.every((operand) => has(operand, x)),
      or: () => c.operands.some((operand) => has(operand, x)),
      some: () => reached(c, x) > 0,
      atleast: () => reached(c, x) >= c.count,
      loop: () => joins(c.role, x, x),
    })[c.kind](),
  );
  const single = (type, from, to) =>
    graph
      .parallelEdges({ from, type, to })
      .map((own, index) => ({ from, to, own, id: `${from} ${to} ${index}` }));
  const hasTwin = ({ name, twin }, edge) =>
    twin === undefined ||
    (twin.apart ? pairs : [[edge.from, edge.to]])
      .flatMap(([x, y]) => single(name, x, y))
      .some(
        ({ id, own }) =>
          id !== edge.id &&
          passesTest(twin.test, own) &&
          twin.keys.every(([key]) => equal(edge.own.get(key), own.get(key))),
      );
  const joins = remembered((r, x, y) =>
    ({
      edge: () => graph.hasEdge({ from: x, type: r.name, to: y }),
      tested: () => single(r.name, x, y).some((edge) => passesTest(r.test, edge.own) && hasTwin(r, edge)),
      anywhere: () => true,
      same: () => equal(graph.valueOf(x, r.startKey), graph.valueOf(y, r.endKey)),
      test: () => x === y && has(r.concept, x),
      inverse: () => joins(r.operand, y, x),
      star: () => within(r.operand, nodes.length - 1, x, y),
      sequence: () => chain(r.operands, x, y),
      union: () => r.operands.some((operand) => joins(operand, x, y)),
      intersection: () => joins(r.left, x, y) && joins(r.right, x, y),
      difference: () => joins(r.left, x, y) && !joins(r.right, x, y),
    })[r.kind](),
  );
  const agree = (keys, x, y) => keys.every((key) => equal(graph.valueOf(x, key), graph.valueOf(y, key)));
  const holds = (s) =>
    ({
      exists: () => nodes.some((x) => has(s.concept, x)),
      negation: () => !holds(s.operand),
      conjunction: () => s.operands.every(holds),
      disjunction: () => s.operands.some(holds),
      every: () => nodes.every((x) => !has(s.subject, x) || has(s.predicate, x)),
      disjoint: () => nodes.every((x) => s.concepts.filter((concept) => has(concept, x)).length < 2),
      endpoints: () => pairs.every(([x, y]) => !joins(s.role, x, y) || (has(s.start, x) && has(s.end, y))),
      within: () => pairs.every(([x, y]) => !has(s.from, x) || !joins(s.left, x, y) || joins(s.right, x, y)),
      acyclic: () => !pairs.some(([x, y]) => joins(s.role, x, y) && within(s.role, nodes.length - 1, y, x)),
      unique: () =>
        pairs.every(([x, y]) => x === y || !has(s.concept, x) || !has(s.concept, y) || !agree(s.keys, x, y)),
    })[s.kind]();
  return { has, holds, joins };
}
