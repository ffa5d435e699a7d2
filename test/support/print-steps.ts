import { printTerm } from '../../src/language/print.js';
import { writeName, writeWord } from '../../src/language/words.js';
import { literalText } from '../../src/logic/values.js';

export function printSteps(steps) {
  return steps.map(printStep).join('; ');
}

function printStep(step) {
  const operator = step.change === 'add' ? '+=' : '-=';
  switch (step.kind) {
    case 'label':
    case 'edge':
      return `${step.kind} ${writeName(step.name)} ${operator} ${printTerm(step.nodes ?? step.pairs)}`;
    case 'require':
    case 'delete':
      return `${step.kind} ${printTerm(step.condition ?? step.nodes)}`;
    case 'create':
      return `create $${writeWord(step.parameter)}`;
    case 'set': {
      const { kind, key, value } = step.value;
      const written = kind === 'null' ? 'null' : kind === 'copy' ? `.${writeWord(key)}` : literalText(value);
      return `set .${writeWord(step.key)} = ${written} on ${printTerm(step.nodes)}`;
    }
    default: {
      const branches = step.branches.map(
        ({ condition, steps }) => `if ${printTerm(condition)} { ${printSteps(steps)} }`,
      );
      return [...branches, `{ ${printSteps(step.otherwise)} }`].join(' else ');
    }
  }
}
