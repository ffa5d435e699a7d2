// Random schemas, each with a text for the parser and a meaning of its own, and conformance as the paper defines it.
import fc from 'fast-check';
import { readSchema } from '../../../src/analysis/schemas/parser.js';

const predicates = fc
  .constantFrom(
    ...Object.entries({
      a: 'a',
      '!!a': 'a',
      b: 'b',
      '(a | b)': 'ab',
      '!a': 'bc',
      '(!a & !b)': 'c',
      '(a | !b)': 'ac',
      any: 'abc',
    }),
  )
  .map(([text, types]) => ({ text, has: (type) => types.includes('ab'.includes(type) ? type : 'c') }));

const COUNTS = { atleast: (a, b) => a >= b, atmost: (a, b) => a <= b, exactly: (a, b) => a === b };
const CONNECTIVES = { and: (a, b) => a && b, or: (a, b) => a || b, implies: (a, b) => !a || b };

export function conditions(incoming, largest = 2) {
  const sides = fc.constantFrom('out', incoming ? 'in' : 'out');
  const count = fc
    .tuple(fc.constantFrom(...Object.keys(COUNTS)), fc.nat(largest), sides, predicates)
    .map(([kind, bound, side, { text, has }]) => ({
      text: `${kind}(${bound}, ${side === 'in' ? '^' : ''}${text})`,
      holds: (node) => COUNTS[kind](node[side].filter(({ type }) => has(type)).length, bound),
    }));
  const joined = (part) =>
    fc.tuple(part, fc.constantFrom(...Object.keys(CONNECTIVES)), part).map(([left, word, right]) => ({
      text: `(${left.text} ${word} ${right.text})`,
      holds: (node) => CONNECTIVES[word](left.holds(node), right.holds(node)),
    }));
  return fc.oneof(count, joined(fc.oneof(count, count.map(negation), joined(count))));
}

const negation = ({ text, holds }) => ({ text: `not ${text}`, holds: (node) => !holds(node) });

const textOf = (schema) =>
  schema
    .map(({ edges, rules }, number) => {
      const lines = [
        ...edges.map(({ types, to }) => `${types.text} -> N${to}`),
        ...rules.map(({ text }) => `require ${text}`),
      ];
      return `node N${number} { ${lines.join('; ')} }\n`;
    })
    .join('');

export const parsed = (schema) => readSchema({ name: 'random', text: `root N0 ${textOf(schema)}` }).schema;

export const schemas = (incoming) =>
  fc.array(
    fc.record({
      edges: fc.array(fc.record({ types: predicates, to: fc.nat(2) }), { maxLength: 4 }),
      rules: fc.array(conditions(incoming), { maxLength: 1 }),
    }),
    { minLength: 3, maxLength: 3 },
  );

/** The same graphs, but below the root each node is two: one where the condition holds, and one where it fails. */
export function splitOn(schema, condition) {
  const doubled = ({ edges, rules }, ...more) => ({
    edges: edges.flatMap((edge) => [1, 2].map((side) => ({ ...edge, to: 2 * edge.to + side }))),
    rules: [...rules, ...more],
  });
  const [root, ...rest] = [
    doubled(schema[0]),
    ...schema.flatMap((node) => [doubled(node, condition), doubled(node, negation(condition))]),
  ];
  // The root has incoming edges too.
  const intoRoot = ({ edges, rules }) => ({
    edges: [...edges, ...edges.filter(({ to }) => to === 1).map((edge) => ({ ...edge, to: 0 }))],
    rules,
  });
  return [root, ...rest].map(intoRoot);
}

export function viewOf(graph) {
  const view = [...graph.nodes].map(() => ({ out: [], in: [] }));
  for (const edge of graph.allEdges()) {
    view[edge.from].out.push(edge);
    view[edge.to].in.push(edge);
  }
  return view;
}

/** Starts from all pairs, and drops those that break Definition 4 or 6 until none does. */
export function conformsByDefinition(view, schema, bidirectional) {
  if (!schema[0].rules.every((rule) => rule.holds(view[0]))) return false;
  const related = view.map((node) => schema.map(({ rules }) => rules.every((rule) => rule.holds(node))));
  const simulates = (v, u) =>
    view[v].out.every((edge) =>
      schema[u].edges.some(({ types, to }) => types.has(edge.type) && related[edge.to][to]),
    ) &&
    (!bidirectional ||
      view[v].in.every((edge) =>
        schema.some(
          ({ edges }, from) =>
            related[edge.from][from] && edges.some(({ types, to }) => to === u && types.has(edge.type)),
        ),
      ));
  for (let hasChanged = true; hasChanged && related[0][0];) {
    hasChanged = false;
    related.forEach((row, v) =>
      row.forEach((isRelated, u) => {
        if (isRelated && !simulates(v, u)) [row[u], hasChanged] = [false, true];
      }),
    );
  }
  return related[0][0];
}
