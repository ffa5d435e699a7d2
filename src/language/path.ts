/** Reads a path that stands alone, as on a command line. */
import { reject } from '../logic/errors.js';
import type { Source, Span } from '../logic/script.js';
import type { Role } from '../logic/terms.js';
import { TermCursor } from './cursor.js';
import { type Definitions, expansion } from './definitions.js';
import type { Mention } from './syntax.js';
import { role } from './term-parser.js';

export function readPath(
  source: Source,
  definitions: Definitions,
): { path: Role; span: Span; mentions: Mention[] } {
  const cursor = new TermCursor(source);
  const first = cursor.token;
  const written = role(cursor);
  if (!cursor.at('End')) cursor.fail('the end of the path');
  const mentions = cursor.takeMentions();
  const parameter = mentions.find(({ kind }) => kind === 'parameter');
  if (parameter !== undefined)
    reject(
      `this path cannot use the parameter \`$${parameter.name}\``,
      parameter.span,
      'write a name without `$`',
    );
  return { path: expansion(definitions, mentions)(written), span: cursor.spanFrom(first), mentions };
}
