/** A plan is a conjunctive query that may use views. */
import { range } from '../../logic/collections.js';
import { type Conjuncts, equal, type Fact, type Union, variablesOf } from './facts.js';

export interface View extends Union {
  readonly name: string;
}

export interface ViewUse {
  readonly view: View;
  readonly nodes: readonly number[];
}

export type PlanPart = Fact | ViewUse;

export interface Plan {
  readonly head: readonly number[];
  readonly parts: readonly PlanPart[];
  /** What the user called a variable. */
  readonly variables: ReadonlyMap<number, string>;
}

export const isUse = (part: PlanPart): part is ViewUse => 'view' in part;

/** The members of a union with the same answers, and no views. */
export function* unfolded({ head, parts }: Plan): Generator<Conjuncts> {
  const shifted = (node: number): number => (head.includes(node) ? head.indexOf(node) : head.length + node);
  function* from(at: number, facts: Conjuncts, unused: number): Generator<Conjuncts, void, void> {
    if (at === parts.length) return yield facts;
    const part = parts[at];
    const nodes = part.nodes.map(shifted);
    if (!isUse(part)) return yield* from(at + 1, [...facts, { ...part, nodes }], unused);
    for (const member of part.view.members) {
      const own = member.map((each) => ({
        ...each,
        nodes: each.nodes.map((node) => nodes.at(node) ?? unused + node),
      }));
      yield* from(at + 1, [...facts, ...own], unused + Math.max(...variablesOf(member)) + 1);
    }
  }
  const repeats = range(head.length).map((at) => equal(shifted(head[at]), at));
  yield* from(0, repeats, head.length + Math.max(0, ...parts.flatMap(({ nodes }) => nodes)) + 1);
}

/** They differ only in the names of their variables, given that neither has a part to spare. */
export const areAlike = (first: Plan, second: Plan): boolean =>
  first.parts.length === second.parts.length && mapsInto(first, second) && mapsInto(second, first);

function mapsInto(source: Plan, target: Plan): boolean {
  type Mapping = ReadonlyMap<number, number>;
  const subject = (part: PlanPart): unknown => (isUse(part) ? part.view : part.term);
  const extended = (
    mapping: Mapping,
    nodes: readonly number[],
    images: readonly number[],
  ): Mapping | false => {
    const larger = new Map([...nodes.map((node, at) => [node, images[at]] as const), ...mapping]);
    return nodes.every((node, at) => larger.get(node) === images[at]) && larger;
  };
  const from = (at: number, mapping: Mapping | false): boolean => {
    if (mapping === false || at === source.parts.length) return mapping !== false;
    const part = source.parts[at];
    return target.parts.some(
      (image) => subject(image) === subject(part) && from(at + 1, extended(mapping, part.nodes, image.nodes)),
    );
  };
  return from(0, extended(new Map(), source.head, target.head));
}
