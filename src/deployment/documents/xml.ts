/** The parser knows only the entities of XML itself, and opens no file. */
import {
  parseXml,
  type XmlDocument,
  XmlDocumentType,
  XmlElement,
  XmlError,
  XmlProcessingInstruction,
  XmlText,
} from '@rgrove/parse-xml';
import { reject } from '../../logic/errors.js';
import { LIMITS } from '../../logic/limits.js';
import type { Source, Span } from '../../logic/script.js';
import { aligned } from '../../logic/traced.js';
import { type DocumentElement, rejectDeep } from './element.js';

const ATTRIBUTE = /\s*([^\s=<>]+)\s*=\s*("[^"]*"|'[^']*')/gy;

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

function parsed(source: Source): XmlDocument {
  try {
    return parseXml(source.text, { includeOffsets: true, preserveDocumentType: true });
  } catch (error) {
    if (error instanceof RangeError) rejectDeep({ source, start: 0, end: 0 });
    if (!(error instanceof XmlError)) throw error;
    const start = [...source.text].slice(0, error.pos).join('').length;
    const message = error.message.replace(/ \(line \d+, column \d+\)[^]*/, '');
    return reject(
      `invalid XML: ${message[0].toLowerCase()}${message.slice(1)}`,
      { source, start, end: start },
      'in text, write `<` as `&lt;` and `&` as `&amp;`, or use a CDATA section',
    );
  }
}

export function readXml(source: Source): DocumentElement {
  const spanOf = ({ start, end }: { start: number; end: number }): Span => ({ source, start, end });

  function attributesOf(element: XmlElement): DocumentElement[] {
    const offset = element.start + 1 + element.name.length;
    return [...source.text.slice(offset, element.end).matchAll(ATTRIBUTE)]
      .filter(([, name]) => !/^(xmlns(:|$)|xsi:)/.test(name))
      .map(({ 0: whole, 1: name, 2: quoted, index }) => {
        const end = offset + index + whole.length;
        return {
          name: localName(name),
          span: spanOf({ start: end - whole.trimStart().length, end }),
          text: aligned(spanOf({ start: end - quoted.length + 1, end: end - 1 }), element.attributes[name]),
          children: [],
        };
      });
  }

  const childrenOf = ({ children }: XmlDocument | XmlElement, depth: number): DocumentElement[] =>
    children.flatMap((node): DocumentElement[] => {
      const span = spanOf(node);
      if (node instanceof XmlDocumentType && node.internalSubset !== null)
        reject('declarations in a DOCTYPE are not read', span, 'write out what they stand for');
      if (node instanceof XmlProcessingInstruction)
        return [{ name: `?${node.name}`, span, text: aligned(span, node.content), children: [] }];
      if (!(node instanceof XmlElement)) return [];
      if (depth >= LIMITS.nesting) rejectDeep(span);
      const texts = node.children.filter((child) => child instanceof XmlText);
      const hasText = texts.some(({ text }) => text.trim() !== '');
      return [
        {
          name: localName(node.name),
          span,
          text: hasText ? texts.flatMap((each) => aligned(spanOf(each), each.text)) : undefined,
          children: [...attributesOf(node), ...childrenOf(node, depth + 1)],
        },
      ];
    });

  const span = spanOf({ start: 0, end: source.text.length });
  return { name: '', span, children: childrenOf(parsed(source), 0) };
}
