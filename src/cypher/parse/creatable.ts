/** A pattern of CREATE or MERGE must say exactly what to make. */
import { reject } from '../../logic/errors.js';
import type { Pattern } from './ast.js';
import { elementsOf } from './children.js';
import { listedWords } from './labels.js';

/** Adds the pattern's variables to the scope. */
export function checkCreatable(pattern: Pattern, kind: 'create' | 'merge', scope: Set<string>): void {
  const clause = `\`${kind.toUpperCase()}\``;
  const declare = ({ variable, span }: Pick<Pattern, 'variable' | 'span'>, help: string): void => {
    if (variable === undefined) return;
    if (scope.has(variable)) reject(`variable \`${variable}\` is already declared`, span, help);
    scope.add(variable);
  };
  if (pattern.opaque === true || pattern.selector !== undefined)
    reject(`${clause} needs a plain path`, pattern.span, 'write out each node and relationship');
  for (const { where, properties } of elementsOf(pattern)) {
    if (where !== undefined)
      reject(`${clause} cannot have a \`WHERE\``, where.span, 'give the properties in a map');
    if (kind === 'merge' && properties?.kind === 'parameter')
      reject('`MERGE` cannot take its properties from a parameter', properties.span, 'write `{id: $map.id}`');
  }
  for (const node of pattern.nodes) {
    if (listedWords(node.labels) === undefined)
      reject(`${clause} needs a plain list of labels`, node.span, 'write them as in `(n:A:B)`');
    const isBare = node.labels === undefined && node.properties === undefined && pattern.nodes.length > 1;
    if (isBare && node.variable !== undefined) scope.add(node.variable);
    else declare(node, 'choose another name, or use `SET` to change the node');
  }
  for (const relationship of pattern.relationships) {
    const { labels, length, direction, span } = relationship;
    declare(relationship, 'choose another name');
    if (labels?.kind !== 'name')
      reject(`a relationship in ${clause} needs exactly one type`, span, 'write it as in `-[:TYPE]->`');
    if (length !== undefined)
      reject(`a relationship in ${clause} cannot have a length`, span, 'remove the length');
    if (kind === 'create' && direction === 'either')
      reject('a relationship in `CREATE` needs a direction', span, 'write `-[…]->` or `<-[…]-`');
  }
  declare(pattern, 'choose another name');
}
