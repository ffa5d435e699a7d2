import { type Document, isAlias, isMap, isScalar, isSeq, parseAllDocuments, type ParsedNode } from 'yaml';
import { reject } from '../../logic/errors.js';
import { LIMITS } from '../../logic/limits.js';
import type { Source, Span } from '../../logic/script.js';
import { aligned } from '../../logic/traced.js';
import { type DocumentElement, rejectDeep } from './element.js';

/** Aliases can make a small file stand for a huge one. */
const MAX_ALIASED = 100_000;

/** A file with several documents gives the list of them. */
export function readYaml(source: Source): DocumentElement {
  const spanOf = (start: number, end: number): Span => ({
    source,
    start,
    end: start + source.text.slice(start, end).trimEnd().length,
  });
  let aliased = 0;

  function convert(node: ParsedNode, document: Document, depth: number, isAliased: boolean): DocumentElement {
    const span = spanOf(node.range[0], node.range[1]);
    if (depth > LIMITS.nesting) rejectDeep(span);
    if (isAliased && ++aliased > MAX_ALIASED)
      reject(`aliases stand for more than ${MAX_ALIASED} values`, span, 'use fewer of them');
    const inner = (child: ParsedNode): DocumentElement => convert(child, document, depth + 1, isAliased);
    if (isAlias(node)) {
      const target = node.resolve(document) ?? reject('invalid YAML: this alias has no anchor', span);
      return convert(target as ParsedNode, document, depth + 1, true);
    }
    if (isSeq(node)) return { name: '', span, children: node.items.map(inner) };
    if (!isMap(node)) {
      const text = node.value === null ? undefined : aligned(span, node.source);
      return { name: '', span, text, children: [] };
    }
    const fields = node.items.map(({ key, value }): DocumentElement => {
      const name = isScalar(key) ? key.source : '?';
      const place = spanOf(key.range[0], (value ?? key).range[1]);
      return { children: [], ...(value && inner(value)), name, span: place };
    });
    const merged = fields
      .filter(({ name }) => name === '<<')
      .flatMap(({ children }) => children.flatMap((each) => (each.name === '' ? each.children : each)));
    const names = new Set(['<<']);
    const children = [...fields, ...merged].filter(({ name }) => !names.has(name) && names.add(name));
    return { name: '', span, children };
  }

  const whole = { source, start: 0, end: source.text.length };
  try {
    // YAML ends a line at a lone CR, and the parser does not.
    const text = source.text.replace(/\r(?!\n)/g, '\n');
    const documents = parseAllDocuments(text, { prettyErrors: false }).flatMap((document) => {
      const [error] = document.errors;
      if (error?.code === 'RESOURCE_EXHAUSTION') rejectDeep({ ...whole, end: 0 });
      if (error !== undefined)
        reject(
          `invalid YAML: ${error.message[0].toLowerCase()}${error.message.slice(1)}`,
          spanOf(error.pos[0], Math.min(error.pos[1], whole.end)),
          'put Cypher that has `: ` in quotes, or in a block after `|`',
        );
      return document.contents === null ? [] : convert(document.contents, document, 0, false);
    });
    return documents.length === 1 ? documents[0] : { name: '', span: whole, children: documents };
  } catch (error) {
    if (error instanceof RangeError) rejectDeep({ ...whole, end: 0 });
    throw error;
  }
}
