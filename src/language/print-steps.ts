/** Steps to text. Parsing the text gives the same steps. */
import type { AssignedValue, Step } from '../logic/script.js';
import { literalText } from '../logic/values.js';
import { ANYWHERE } from '../logic/terms.js';
import { printEdges, printTerm } from './print.js';
import { writeName, writeWord } from './words.js';

export const printSteps = (steps: readonly Step[]): string => steps.map(printStep).join('; ');

export function printStep(step: Step): string {
  switch (step.kind) {
    case 'label':
    case 'edge': {
      const changed = printTerm(step.kind === 'label' ? step.nodes : step.pairs);
      const written = step.kind === 'label' ? writeName(step.name) : printEdges(step.name, step.test);
      return `${step.kind} ${written} ${step.change === 'add' ? '+=' : '-='} ${changed}`;
    }
    case 'require':
      return `require ${printTerm(step.condition)}`;
    case 'delete':
      return `delete ${printTerm(step.nodes)}`;
    case 'create':
      return `create $${writeWord(step.parameter)}`;
    case 'set':
      return `set .${writeWord(step.key)} = ${valueText(step.value)} on ${printTerm(step.nodes)}`;
    case 'setOnEdges': {
      const within = step.pairs === ANYWHERE ? '' : ` within ${printTerm(step.pairs)}`;
      return `set .${writeWord(step.key)} = ${valueText(step.value)} on edge ${printEdges(step.name, step.test)}${within}`;
    }
    case 'if': {
      const branches = step.branches.map(
        ({ condition, steps }) => `if ${printTerm(condition)} { ${printSteps(steps)} }`,
      );
      return [...branches, `{ ${printSteps(step.otherwise)} }`].join(' else ');
    }
  }
}

function valueText(value: AssignedValue): string {
  if (value.kind === 'copy') return `.${writeWord(value.key)}`;
  return value.kind === 'literal' ? literalText(value.value) : 'null';
}
