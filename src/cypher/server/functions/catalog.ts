/** The functions that are known, without the aggregates and `coalesce`. Names are in lower case. */
import type { Signature, TypeName } from './signature.js';
import { TABLE } from './table.js';

const TYPES: Partial<Record<string, readonly TypeName[]>> = {
  number: ['INTEGER', 'FLOAT'],
  entity: ['NODE', 'RELATIONSHIP'],
  instant: ['DATE', 'ZONED TIME', 'LOCAL TIME', 'ZONED DATETIME', 'LOCAL DATETIME'],
  time: ['ZONED TIME'],
  localtime: ['LOCAL TIME'],
  datetime: ['ZONED DATETIME'],
  localdatetime: ['LOCAL DATETIME'],
};

function typesOf(written = 'any'): TypeName[] | undefined {
  if (written === 'any') return undefined;
  return written.split('|').flatMap((name) => TYPES[name] ?? (name.toUpperCase() as TypeName));
}

let forms: Map<string, string[]> | undefined;

/** For each name, the rest of its lines from the first argument on. */
function formsByName(): Map<string, string[]> {
  if (forms !== undefined) return forms;
  forms = new Map();
  for (const line of TABLE.split('\n').filter(Boolean)) {
    const [names, form] = line.split(' (');
    for (const name of names.split(' ')) forms.set(name, [...(forms.get(name) ?? []), form]);
  }
  return forms;
}

function read(form: string, argumentCount: number): Signature | undefined {
  const [list, rest] = form.split(') ');
  const declared = list.split(' ').filter(Boolean);
  const required = declared.filter((argument) => !argument.endsWith('='));
  if (argumentCount < required.length || argumentCount > declared.length) return undefined;
  const given = declared.slice(0, argumentCount);
  const [result, ...words] = rest.split(' ');
  const [gives, items] = result.split(/[[\]]/);
  return {
    takes: given.map((argument) => typesOf(argument.replace(/[?=]+$/, ''))),
    isTotal: words.includes('total'),
    gives: typesOf(gives),
    items: typesOf(items),
    nullFor: given.flatMap((argument, position) => (argument.includes('?') ? [position] : [])),
    isNull: words.find((word) => word === 'never' || word === 'given') ?? 'any',
    isPure: words.includes('pure'),
    isNotNegative: words.includes('unsigned'),
    keepsItems: words.find((word) => word === 'some' || word === 'all'),
  };
}

const signatures = new Map<string, Signature | undefined>();

export function signatureOf(name: string, argumentCount: number): Signature | undefined {
  const key = `${name}/${argumentCount}`;
  if (!signatures.has(key)) {
    const readings = (formsByName().get(name) ?? []).map((form) => read(form, argumentCount));
    signatures.set(key, readings.find(Boolean));
  }
  return signatures.get(key);
}

export const functionNames = (): string[] => [...formsByName().keys()];
