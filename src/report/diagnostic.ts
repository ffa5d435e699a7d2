/** Places and problems, as data and as text. */
import type { Problem } from '../logic/errors.js';
import { inFile, LINE_BREAK, lineText, positionAt } from '../logic/position.js';
import type { Span } from '../logic/script.js';
import { joinLines, printable, widthOf } from './terminal.js';
import type { Diagnostic, Location } from './types.js';

const MAX_QUOTED = 1000;
/** How much of a long line is shown on either side of a place. */
const CONTEXT = 70;

export const shortened = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length)}…` : text;

export function locationOf(span: Span): Location {
  const { source, start, end } = inFile(span);
  const last = positionAt(source, end);
  const text = shortened(source.text.slice(start, end), MAX_QUOTED).replace(LINE_BREAK, '\n');
  return {
    file: source.name,
    ...positionAt(source, start),
    endLine: last.line,
    endColumn: last.column,
    text,
  };
}

export function diagnosticOf({ message, span, help }: Problem): Diagnostic {
  const location = span && locationOf(span);
  return {
    message,
    ...(span &&
      location && { location, excerpt: underline(lineText(inFile(span).source, location.line), location) }),
    ...(help !== undefined && { help }),
  };
}

function underline(line: string, location: Location): string {
  const start = location.column - 1;
  const end = Math.min(
    location.endLine === location.line ? location.endColumn - 1 : line.length,
    start + 2 * CONTEXT,
  );
  const before = printable(start > CONTEXT ? `…${line.slice(start - CONTEXT, start)}` : line.slice(0, start));
  const marked = printable(line.slice(start, end));
  const after = printable(shortened(line.slice(end), CONTEXT));
  return `${before}${marked}${after}\n${' '.repeat(widthOf(before))}${'^'.repeat(Math.max(widthOf(marked), 1))}`;
}

export const placeOf = ({ file, line, column }: Location): string => `${file}:${line}:${column}`;

export const quoted = (text: string): string[] => text.split('\n').map((line) => `   | ${line}`);

export function diagnosticText(
  severity: 'error' | 'warning',
  { message, location, excerpt, help }: Diagnostic,
): string {
  return joinLines([
    `${severity}: ${message}`,
    ...(location === undefined ? [] : [`  --> ${placeOf(location)}`]),
    ...(excerpt === undefined ? [] : quoted(excerpt)),
    ...(help === undefined ? [] : [`  help: ${help}`]),
  ]);
}
