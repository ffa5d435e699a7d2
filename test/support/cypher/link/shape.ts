// A graph as a text that does not depend on the order of its nodes and edges.
import { literalText } from '../../../../src/logic/values.js';

function valueText(value) {
  if (Array.isArray(value)) return `[${value.map(valueText).join(', ')}]`;
  return typeof value === 'object' ? `${value.type}(${value.canonical})` : literalText(value);
}

function mapText(properties) {
  const entries = [...properties].map(([key, value]) => `${key}: ${valueText(value)}`);
  return entries.length === 0 ? '' : ` {${entries.sort().join(', ')}}`;
}

const labelText = (label) => `:${label === label.normalize() ? label : `${label}(NFD)`}`;

/** Each text by how many are less than it. */
function ranksOf(texts) {
  const firsts = new Map([...texts.toSorted().entries()].reverse().map(([rank, text]) => [text, rank]));
  return texts.map((text) => firsts.get(text));
}

/** Tells nodes apart by their neighbours, until that tells no more apart. */
function refined(colours, edges) {
  for (;;) {
    const around = colours.map(() => []);
    for (const { from, to, text } of edges) {
      around[from].push(`${text}>${from === to ? 'itself' : colours[to]}`);
      around[to].push(`${text}<${colours[from]}`);
    }
    const next = ranksOf(colours.map((colour, node) => `${colour} ${around[node].sort()}`));
    if (new Set(next).size === new Set(colours).size) return next;
    colours = next;
  }
}

/**
 * The text lists the whole graph, so graphs with one text are isomorphic. The reverse fails only for very regular
 * graphs, whose nodes look alike from every neighbour and yet cannot be exchanged.
 */
export function shapeOf(parts) {
  const nodes = parts.nodes.map(
    ({ labels, properties }) => labels.map(labelText).sort().join('') + mapText(properties),
  );
  const edges = parts.edges.map(({ from, to, type, properties }) => ({
    from,
    to,
    text: type + mapText(properties),
  }));
  const linked = [...new Set(edges.flatMap(({ from, to }) => [from, to]))];
  let colours = refined(ranksOf(nodes), edges);
  for (;;) {
    const sorted = linked.toSorted((a, b) => colours[a] - colours[b]);
    const twin = sorted.find((node, position) => colours[node] === colours[sorted[position + 1]]);
    if (twin === undefined) break;
    colours = refined(colours.with(twin, -1), edges);
  }
  return [
    ...nodes.map((text, node) => `(n${colours[node]}${text})`).sort(),
    ...edges.map(({ from, to, text }) => `(n${colours[from]})-[:${text}]->(n${colours[to]})`).sort(),
  ].join(', ');
}
