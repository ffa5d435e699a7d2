/** Whether a run has changed a graph, in more than the identity of what it has deleted and made again. */

/** Each node and edge with its labels or type and its properties, as one text. */
export interface Outline<Id = number> {
  readonly nodes: ReadonlyMap<Id, string>;
  readonly edges: readonly { readonly from: Id; readonly to: Id; readonly content: string }[];
}

/** True only if they surely differ: a node that just one of them has is known by its content alone. */
export function differ<Id>(one: Outline<Id>, other: Outline<Id>): boolean {
  const textOf = ({ nodes, edges }: Outline<Id>): string => {
    const nameOf = (id: Id): unknown[] => [
      one.nodes.has(id) && other.nodes.has(id) ? id : null,
      nodes.get(id),
    ];
    const parts = [
      ...[...nodes.keys()].map(nameOf),
      ...edges.map(({ from, to, content }) => [nameOf(from), content, nameOf(to)]),
    ];
    return parts
      .map((part) => JSON.stringify(part))
      .sort()
      .join();
  };
  return textOf(one) !== textOf(other);
}
