/** What the patterns of a statement suggest about the graph. It is a guess at the author's picture, and no proof rests on it. */
import { getOrCreate } from '../../logic/collections.js';
import type { CypherStatement, Element, Expression, Pattern, RelationshipElement } from './ast.js';
import { partsOf, syntaxIn } from './walk.js';
import { namesIn, wordsInStrings } from './words.js';

/** The labels of a node, or the types of an edge. */
export interface Owner {
  readonly isEdge: boolean;
  readonly names: Set<string>;
}

export interface PatternSketch {
  readonly nodes: readonly Owner[];
  /** Labels that are set on a node of which no other is known, and strings that may be labels. */
  readonly roaming: readonly string[];
  readonly edges: readonly { type: string; from: Owner; to: Owner; element: RelationshipElement }[];
  /** Without a key, the value is a map of properties. */
  readonly assignments: readonly { owner: Owner; key?: string; value: Expression }[];
  readonly mergeKeys: readonly { label: string; keys: readonly string[] }[];
}

/** Variables are told apart by their names alone, which at worst puts more labels together. */
export function sketchOf(statement: CypherStatement): PatternSketch {
  const syntax = syntaxIn(statement);
  const patterns = partsOf(statement).filter((part): part is Pattern => 'relationships' in part);
  const originals = new Map<string, string>();
  const originalOf = (name: string): string => originals.get(name) ?? name;
  for (const part of syntax.toSorted((one, other) => startOf(one) - startOf(other)))
    for (const { name, expression } of part.kind === 'with' || part.kind === 'return' ? part.items : [])
      if (expression.kind === 'variable') originals.set(name, originalOf(expression.name));

  const owners = new Map<string | Element, Owner>();
  const ownerOf = (subject: string | Element): Owner => {
    const variable = typeof subject === 'string' ? subject : subject.variable;
    const isEdge = typeof subject !== 'string' && 'direction' in subject;
    return getOrCreate(owners, variable === undefined ? subject : originalOf(variable), () => ({
      isEdge,
      names: new Set(),
    }));
  };
  const add = (subject: string | Element, names: readonly string[]): void => {
    const owner = ownerOf(subject);
    for (const name of names) owner.names.add(name.normalize('NFC'));
  };
  for (const element of patterns.flatMap(elementsOf)) add(element, namesIn(element.labels));
  for (const part of syntax)
    if (part.kind === 'hasLabels' && part.target.kind === 'variable')
      add(part.target.name, namesIn(part.labels));
  const created = syntax.flatMap((part) =>
    part.kind === 'create' ? part.patterns : part.kind === 'merge' ? [part.pattern] : [],
  );
  const relabelled = syntax.flatMap((part) =>
    part.kind === 'labels'
      ? { ...part, names: part.labels.filter((label) => typeof label === 'string') }
      : [],
  );
  const roaming = relabelled.flatMap(({ variable, change, names }) =>
    change === 'add' && ownerOf(variable).names.size === 0 ? names : [],
  );
  for (const { variable, names } of relabelled) add(variable, names);
  roaming.push(...wordsInStrings(statement).map(({ name }) => name));

  const assignments = [
    ...created
      .flatMap(elementsOf)
      .flatMap((element) =>
        element.properties ? { owner: ownerOf(element), value: element.properties } : [],
      ),
    ...syntax.flatMap((part): PatternSketch['assignments'] => {
      if (part.kind === 'properties') return [{ owner: ownerOf(part.variable), value: part.value }];
      if (part.kind !== 'property' || !('value' in part) || part.target.kind !== 'variable') return [];
      return typeof part.key === 'string'
        ? [{ owner: ownerOf(part.target.name), key: part.key, value: part.value }]
        : [];
    }),
  ].flatMap((each): PatternSketch['assignments'] =>
    'key' in each || each.value.kind !== 'map'
      ? [each]
      : each.value.entries.map(([key, value]) => ({ owner: each.owner, key, value })),
  );
  const edges = patterns.flatMap(({ nodes, relationships, opaque }) =>
    (opaque ? [] : relationships).flatMap((element, index) => {
      const { labels, direction, length } = element;
      const [from, to] = (direction === 'left' ? [index + 1, index] : [index, index + 1]).map((at) =>
        ownerOf(nodes[at]),
      );
      const isPlain = length === undefined && syntaxIn(labels).every(({ kind }) => kind !== 'not');
      return (isPlain ? namesIn(labels) : []).map((type) => ({ type, from, to, element }));
    }),
  );
  const mergeKeys = syntax.flatMap((part) => {
    if (part.kind !== 'merge' || part.pattern.nodes.length > 1) return [];
    const [{ labels, properties }] = part.pattern.nodes;
    const [label, ...others] = namesIn(labels);
    const keys = properties?.kind === 'map' ? properties.entries.map(([key]) => key) : [];
    return labels === undefined || others.length > 0 || keys.length === 0 || !label ? [] : { label, keys };
  });
  return {
    nodes: [...owners.values()].filter(({ isEdge }) => !isEdge),
    roaming,
    edges,
    assignments,
    mergeKeys,
  };
}

const elementsOf = ({ nodes, relationships }: Pattern): Element[] => [...nodes, ...relationships];
const startOf = (part: object): number => (part as Partial<Element>).span?.start ?? 0;

/** For each edge type, the labels that the patterns give to its start and to its end. An empty list says nothing. */
export function endsIn(sketches: readonly PatternSketch[]): Map<string, readonly [string[], string[]]> {
  const ends = new Map<string, [Set<string>, Set<string>]>();
  const edges = sketches.flatMap((sketch) => sketch.edges);
  const include = (type: string, owners: readonly Owner[]): void => {
    const sides = getOrCreate(ends, type, () => [new Set<string>(), new Set<string>()]);
    owners.forEach(({ names }, side) => names.forEach((name) => sides[side].add(name)));
  };
  for (const { type, from, to } of edges.filter(({ element }) => element.direction !== 'either'))
    include(type, [from, to]);
  for (const { type, from, to } of edges.filter(({ element }) => element.direction === 'either')) {
    const sides = ends.get(type);
    const fits = (owners: readonly Owner[]): boolean =>
      owners.every(({ names }, side) => [...names].every((name) => sides?.[side].has(name)));
    if (fits([from, to]) || fits([to, from])) continue;
    // It may point either way, so a label at one end alone tells nothing unless other patterns do.
    if (sides !== undefined || (from.names.size > 0 && to.names.size > 0))
      for (const owner of [from, to]) include(type, [owner, owner]);
  }
  return new Map([...ends].map(([type, [from, to]]) => [type, [[...from].sort(), [...to].sort()]]));
}
