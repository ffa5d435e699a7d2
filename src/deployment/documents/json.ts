import { type Node, parseTree } from 'jsonc-parser';
import { readJson, withPlainSpaces } from '../../graph/json.js';
import { textOf } from '../../logic/position.js';
import type { Source } from '../../logic/script.js';
import { aligned } from '../../logic/traced.js';
import type { DocumentElement } from './element.js';

export function readJsonDocument(source: Source): DocumentElement {
  // This rejects what is invalid or too deep, in the words that every JSON file gets.
  readJson(source, Number, { allowComments: true });
  function convert(node: Node): DocumentElement {
    const span = { source, start: node.offset, end: node.offset + node.length };
    const { type, children = [] } = node;
    if (type === 'property') return { ...convert(children[1]), name: children[0].value as string, span };
    if (type === 'object' || type === 'array' || type === 'null')
      return { name: '', span, children: children.map(convert) };
    const text = aligned(span, type === 'string' ? (node.value as string) : textOf(span));
    return { name: '', span, text, children: [] };
  }
  return convert(parseTree(withPlainSpaces(source.text)) as Node);
}
