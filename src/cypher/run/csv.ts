/** The rows of LOAD CSV, with the server's default settings. */
import type { Clause } from '../parse/ast.js';
import type { Context, Line } from './context.js';
import { type Datum, typeName } from './data.js';
import { evaluate } from './evaluate.js';
import { fault, unsupported } from './outcome.js';

type Fields = (string | null)[];

export function loadCsv(clause: Extract<Clause, { kind: 'loadCsv' }>, line: Line, context: Context): Datum[] {
  const url = evaluate(clause.url, line, context);
  if (typeof url !== 'string') fault(`\`LOAD CSV\` is given a ${typeName(url).toLowerCase()}`);
  const text = context.options.readFile?.(url, clause) ?? unsupported('`LOAD CSV`');
  return csvRows(text, clause);
}

export function csvRows(text: string, clause: Extract<Clause, { kind: 'loadCsv' }>): Datum[] {
  const records = recordsOf(text, clause.fieldTerminator);
  if (!clause.withHeaders) return records;
  const [headers, ...rest] = records;
  return rest.map((fields) => new Map(headers.map((header, at) => [header ?? '', fields.at(at) ?? null])));
}

/** A field that is empty and has no quotes is null, and an empty line is no record. */
function recordsOf(text: string, terminator: string): Fields[] {
  if ('"\r\n'.includes(terminator)) unsupported('this field terminator');
  const endsField = (at: number): boolean => at === text.length || `${terminator}\r\n`.includes(text[at]);
  const records: Fields[] = [];
  let fields: Fields = [];
  for (let at = text.startsWith('\ufeff') ? 1 : 0; at <= text.length; at++) {
    const start = at;
    if (text[at] === '"') {
      const { value, end } = quoted(text, at + 1);
      if (!endsField((at = end))) fault('a CSV field goes on after its closing quote');
      fields.push(value);
    } else {
      while (!endsField(at)) at++;
      fields.push(text.slice(start, at) || null);
    }
    if (text[at] === terminator) continue;
    if (fields.length > 1 || fields[0] !== null) records.push(fields);
    fields = [];
  }
  return records;
}

function quoted(text: string, start: number): { value: string; end: number } {
  let value = '';
  for (let at = start; at < text.length; at++) {
    if (['""', '\\"', '\\\\'].includes(text.slice(at, at + 2))) at++;
    else if (text[at] === '"') return { value, end: at + 1 };
    value += text[at];
  }
  return fault('a CSV field has no closing quote');
}
