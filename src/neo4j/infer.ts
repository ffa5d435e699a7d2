/** Guesses constraints from counts over the data. They are only candidates until a check confirms them. */
import { quoteName } from '../cypher/emit/syntax.js';
import { has, ofTypes } from '../cypher/server/declaration.js';
import { append } from '../logic/collections.js';
import { everyEdge, noEdge, parallel } from '../logic/edge-rules.js';
import type { NamedStatement } from '../language/print-rules.js';
import * as t from '../logic/terms.js';
import type { Concept } from '../logic/terms.js';
import { isToolLabel } from './catalog.js';
import { rowsOf, type RunQuery } from './session.js';

/** Alternatives for one rule, the strongest first. */
export type RuleChoices = readonly NamedStatement[];

/** An enum has at most this many values, and each of them twice on average. */
const MAX_ENUM = 8;
const MAX_ENDPOINT_LABELS = 4;

type LabelSets = readonly (readonly string[])[];

export async function findCandidates(read: RunQuery): Promise<RuleChoices[]> {
  const combinations = await rowsOf<{ labels: string[]; nodes: bigint }>(
    read,
    'MATCH (n) RETURN labels(n) AS labels, count(*) AS nodes',
  );
  const labelling = new Labelling(combinations.filter(({ labels }) => !labels.some(isToolLabel)));
  const candidates = [...labelling.candidates(), ...(await edgeCandidates(read, labelling))];
  for (const label of labelling.labels)
    for (const candidate of await propertyCandidates(read, label, labelling.count(label)))
      candidates.push(candidate);
  return candidates;
}

/** Which labels occur together. */
class Labelling {
  readonly labels: readonly string[];
  private readonly byLabel = new Map<string, { labels: readonly string[]; nodes: bigint }[]>();

  constructor(combinations: readonly { labels: readonly string[]; nodes: bigint }[]) {
    for (const combination of combinations)
      for (const label of combination.labels) append(this.byLabel, label, combination);
    this.labels = [...this.byLabel.keys()].sort();
  }

  count(label: string): bigint {
    return (this.byLabel.get(label) ?? []).reduce((sum, { nodes }) => sum + nodes, 0n);
  }

  candidates(): RuleChoices[] {
    const implications = this.labels.flatMap((label) =>
      common(this.setsWith(label))
        .filter((other) => other !== label)
        .map((other) => [
          { name: `${label}_is_${other}`, statement: t.every(t.label(label), t.label(other)) },
        ]),
    );
    const groups = this.disjointGroups().map((group) => [
      { name: 'disjoint_labels', statement: t.disjoint(group.map(t.label)) },
    ]);
    return [...implications, ...groups];
  }

  /** The fewest and most specific labels that cover all these nodes. */
  describe(sets: LabelSets): Concept {
    const shared = common(sets);
    const specific = shared.filter(
      (label, index) =>
        !shared.some(
          (other, at) =>
            at !== index && this.implies(other, label) && (at < index || !this.implies(label, other)),
        ),
    );
    if (specific.length > 0) return t.and(specific.map(t.label));
    const cover: string[] = [];
    for (const set of sets) {
      if (set.length === 0) return t.ANY;
      if (!set.some((label) => cover.includes(label)))
        cover.push(set.reduce((a, b) => (this.count(b) > this.count(a) ? b : a)));
    }
    return cover.length > MAX_ENDPOINT_LABELS ? t.ANY : t.or(cover.sort().map(t.label));
  }

  private setsWith(label: string): LabelSets {
    return (this.byLabel.get(label) ?? []).map(({ labels }) => labels);
  }

  private implies(label: string, other: string): boolean {
    return this.setsWith(label).every((set) => set.includes(other));
  }

  /** Groups of labels that never meet, which together say so of every such pair. */
  private disjointGroups(): string[][] {
    const met = new Map(this.labels.map((label) => [label, new Set(this.setsWith(label).flat())]));
    const apart = (a: string, b: string): boolean => met.get(a)?.has(b) === false;
    const byCount = this.labels.toSorted((a, b) => Number(this.count(b) - this.count(a)));
    const groups: string[][] = [];
    const isCovered = (a: string, b: string): boolean =>
      groups.some((group) =>
        group.some((x) => this.implies(a, x) && group.some((y) => x !== y && this.implies(b, y))),
      );
    byCount.forEach((second, index) => {
      for (const first of byCount.slice(0, index)) {
        if (!apart(first, second) || isCovered(first, second)) continue;
        const group = [first, second];
        for (const label of byCount) if (group.every((member) => apart(member, label))) group.push(label);
        groups.push(group.sort());
      }
    });
    return groups;
  }
}

const common = (sets: LabelSets): string[] =>
  sets[0].filter((label) => sets.every((set) => set.includes(label))).sort();

async function edgeCandidates(read: RunQuery, labelling: Labelling): Promise<RuleChoices[]> {
  type Shape = { type: string; start: string[]; end: string[] };
  const shapes = await rowsOf<Shape>(
    read,
    'MATCH (a)-[r]->(b) RETURN DISTINCT type(r) AS type, labels(a) AS start, labels(b) AS end',
  );
  const byType = new Map<string, Shape[]>();
  for (const shape of shapes)
    if (![...shape.start, ...shape.end].some(isToolLabel)) append(byType, shape.type, shape);

  const types = [...byType.keys()].sort();
  const ofPairs = types.flatMap((type) => {
    const [starts, ends] = (['start', 'end'] as const).map((side) =>
      (byType.get(type) ?? []).map((shape) => shape[side]),
    );
    const [start, end] = [labelling.describe(starts), labelling.describe(ends)];
    const degrees = [starts, ends].flatMap((sets, side) =>
      [...new Set(sets.flat())].sort().map((label): RuleChoices => {
        const role = side === 0 ? t.edge(type) : t.inverse(t.edge(type));
        const rule = (word: string, predicate: Concept): NamedStatement => ({
          name: `${label}_${word}_${side === 0 ? '' : 'incoming_'}${type}`,
          statement: t.every(t.label(label), predicate),
        });
        const atMostOne = t.not(t.atleast(2, role, t.ANY));
        return [
          rule('has_one', t.and([t.atleast(1, role, t.ANY), atMostOne])),
          rule('has', t.some(role, t.ANY)),
          rule('has_at_most_one', atMostOne),
        ];
      }),
    );
    return start === t.ANY && end === t.ANY
      ? degrees
      : [[{ name: `${type}_ends`, statement: t.endpoints(t.edge(type), start, end) }], ...degrees];
  });
  const ofSingleEdges: RuleChoices[] = [];
  for (const type of types) ofSingleEdges.push(...(await singleEdgeCandidates(read, type)));
  return [...ofPairs, ...ofSingleEdges];
}

async function singleEdgeCandidates(read: RunQuery, type: string): Promise<RuleChoices[]> {
  const match = `MATCH ()-[n:${quoteName(type)}]->()`;
  const [{ total }] = await rowsOf<{ total: bigint }>(read, `${match} RETURN count(n) AS total`);
  const required = (await keysOf(read, match)).filter(({ holders }) => holders === total);
  return [
    [{ name: `no_parallel_${type}`, statement: noEdge(parallel(type, t.ANY, [])) }],
    ...required.map(({ key, types }) => [
      { name: `${type}_has_${key}`, statement: everyEdge(type, t.ANY, typed(key, types)) },
    ]),
  ];
}

interface KeyUse {
  readonly key: string;
  readonly holders: bigint;
  readonly types: readonly string[];
}

/** `match` binds `n`. */
const keysOf = (read: RunQuery, match: string): Promise<KeyUse[]> =>
  rowsOf(
    read,
    `${match} UNWIND keys(n) AS key RETURN key, count(*) AS holders, collect(DISTINCT valueType(n[key])) AS types ORDER BY key`,
  );

/** An empty list has a type of its own, and passes the test for any list. */
function typed(key: string, types: readonly string[]): Concept {
  const others = types.filter((type) => !type.startsWith('LIST<NOTHING>'));
  const isCovered = others.length === types.length || others.some((type) => type.startsWith('LIST'));
  return ofTypes(key, (isCovered ? others : [...others, 'LIST']).sort()) ?? has(key);
}

async function propertyCandidates(read: RunQuery, label: string, total: bigint): Promise<RuleChoices[]> {
  const match = `MATCH (n:${quoteName(label)})`;
  const candidates: RuleChoices[] = [];
  for (const { key, holders: nodes, types } of await keysOf(read, match)) {
    const subject = t.label(label);
    if (nodes === total)
      candidates.push([{ name: `${label}_has_${key}`, statement: t.every(subject, typed(key, types)) }]);
    if (types.join() !== 'STRING NOT NULL') continue;
    const distinct = `${match} WHERE n[$key] IS NOT NULL RETURN DISTINCT n[$key] AS value LIMIT ${MAX_ENUM + 1}`;
    const values = (await rowsOf<{ value: string }>(read, distinct, { key }))
      .map(({ value }) => value)
      .sort();
    if (values.length > MAX_ENUM || nodes < 2 * values.length || values.some((value) => value.length > 40))
      continue;
    const holders = nodes === total ? subject : t.and([subject, has(key)]);
    candidates.push([
      {
        name: `${label}_${key}_values`,
        statement: t.every(holders, t.property(key, { kind: 'oneOf', values })),
      },
    ]);
  }
  return candidates;
}
