/** Plans as the text of a `.q` file. */
import { printQuery } from '../../language/print.js';
import { getOrCreate } from '../../logic/collections.js';
import { type AtomArgument, named, variable } from '../../logic/pattern.js';
import { present } from './facts.js';
import { atomOf } from './patterns.js';
import { isUse, type Plan } from './plans.js';

export function printPlan(name: string, { head, parts, variables }: Plan): string {
  const given = new Map<number, AtomArgument>();
  // A variable that only stands for a name gives way to it.
  const shown = parts.filter((part) => {
    const [node] = part.nodes;
    const isSaidElsewhere = parts.some((other) => other !== part && other.nodes.includes(node));
    if (
      isUse(part) ||
      part.term.kind !== 'nominal' ||
      head.includes(node) ||
      given.has(node) ||
      !isSaidElsewhere
    )
      return true;
    given.set(node, named(part.term.name));
    return false;
  });
  const taken = new Set(variables.values());
  let count = 0;
  const argumentOf = (node: number): AtomArgument =>
    getOrCreate(given, node, () => {
      let own = variables.get(node);
      while (own === undefined) if (!taken.has(`v${++count}`)) own = `v${count}`;
      return variable(own);
    });
  const unbound = [...new Set(head)].filter((node) => !shown.some(({ nodes }) => nodes.includes(node)));
  const all = [...shown, ...(shown.length + unbound.length > 0 ? unbound : [0]).map(present)];
  return printQuery({
    name,
    head: head.map((node) => argumentOf(node).name),
    uses: all.flatMap((part) =>
      isUse(part) ? { name: part.view.name, arguments: part.nodes.map(argumentOf) } : [],
    ),
    atoms: all.flatMap((part) => (isUse(part) ? [] : atomOf(part, argumentOf))),
  });
}
