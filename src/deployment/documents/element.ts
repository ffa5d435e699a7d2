/** One tree for XML, YAML and JSON, with the place of every part. */
import { reject } from '../../logic/errors.js';
import { LIMITS } from '../../logic/limits.js';
import type { Span } from '../../logic/script.js';
import { plainText, type Traced } from '../../logic/traced.js';

/** An element or an attribute, a field, or an item of a list. A processing instruction has a `?` before its name. */
export interface DocumentElement {
  /** Without a namespace, and empty for an item. */
  readonly name: string;
  readonly span: Span;
  readonly text?: Traced;
  readonly children: readonly DocumentElement[];
}

/** The fields of the items of a list count as children too, since YAML writes repeated elements so. */
export const fieldsOf = ({ children }: DocumentElement): DocumentElement[] =>
  children.flatMap((child) => (child.name === '' && child.text === undefined ? fieldsOf(child) : child));

export const fieldsNamed = (element: DocumentElement, name: string): DocumentElement[] =>
  fieldsOf(element).filter((field) => field.name === name);

export const fieldOf = (element: DocumentElement, name: string): DocumentElement | undefined =>
  fieldsOf(element).find((field) => field.name === name);

export function valueOf(element: DocumentElement, name: string): string | undefined {
  const text = fieldOf(element, name)?.text;
  return text && plainText(text);
}

export const requiredValue = (element: DocumentElement, name: string): string =>
  valueOf(element, name) ?? reject(`\`${element.name}\` needs \`${name}\``, element.span, 'add it');

export function rejectDeep(span: Span): never {
  return reject(`this is nested more than ${LIMITS.nesting} deep`, span, 'flatten it');
}
