// The values of the symbols for recursive paths: the least set that their lower bound allows, and the order in which it grows.
import { Node } from '../../../src/cypher/run/data.js';
import { getOrCreate } from '../../../src/logic/collections.js';
import { closures } from '../../../src/logic/facts/constraints.js';
import { keyOf } from './structure.js';

const ranksByChecker = new WeakMap();

export function closureValues(checker, symbol, [start, ...fixed]) {
  const closure = closures.get(symbol);
  if (closure === undefined) throw new Error(`\`${symbol.name}\` has neither a meaning nor a definition`);
  const { reaches, from, to, step, target } = closure;
  const known = getOrCreate(ranksByChecker, checker, () => new Map());
  const ranks = getOrCreate(known, `${reaches.serial} ${keyOf(fixed)}`, () => {
    const nodes = checker.structure.entities.filter((entity) => entity instanceof Node);
    const at = (node, next) =>
      new Map([
        [from, node],
        [to, next],
        ...fixed.map((each, index) => [reaches.parameters[index + 1], each]),
      ]);
    const found = new Map(nodes.filter((node) => checker.truth(target, at(node))).map((node) => [node, 0n]));
    for (const [next, rank] of found)
      for (const node of nodes)
        if (!found.has(node) && checker.truth(step, at(node, next))) found.set(node, rank + 1n);
    return found;
  });
  return symbol === reaches ? ranks.has(start) : (ranks.get(start) ?? null);
}
