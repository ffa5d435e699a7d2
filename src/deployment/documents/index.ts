import { rejectTooLarge } from '../../language/decode.js';
import { LIMITS } from '../../logic/limits.js';
import type { Source } from '../../logic/script.js';
import type { DocumentElement } from './element.js';
import { readJsonDocument } from './json.js';
import { readXml } from './xml.js';
import { readYaml } from './yaml.js';

/** By the ending of its name. The element has no name, and the top of the document as its children. */
export function readDocument(source: Source): DocumentElement {
  if (source.text.length > LIMITS.documentBytes) rejectTooLarge(source.name, LIMITS.documentBytes);
  if (/\.xml$/i.test(source.name)) return readXml(source);
  return /\.json$/i.test(source.name) ? readJsonDocument(source) : readYaml(source);
}
