/** A constraint file that the tool proposes, in sections with a comment each. */
import type { Statement } from '../logic/terms.js';
import { printTerm } from './print.js';
import { writeName } from './words.js';

export interface NamedStatement {
  readonly name: string;
  readonly statement: Statement;
}

/** Gives each constraint a name that no earlier one has. */
export function declarer(): (rule: NamedStatement) => string {
  const taken = new Set<string>();
  return ({ name, statement }) => {
    const wanted = name.normalize('NFC');
    let unused = wanted;
    for (let number = 2; taken.has(unused); number++) unused = `${wanted}_${number}`;
    taken.add(unused);
    return `constraint ${writeName(unused)}: ${printTerm(statement)}`;
  };
}

export const section = (title: string, lines: readonly string[]): string[] =>
  lines.length === 0 ? [] : [[`// ${title}`, ...lines, ''].join('\n')];
