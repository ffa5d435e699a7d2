import { compileScript } from '../cypher/emit/compile-script.js';
import { AS_WRITTEN, NotCompilable } from '../cypher/emit/query.js';
import { comment } from '../cypher/emit/syntax.js';
import { withInputs } from '../inputs/inputs.js';
import type { CommonOptions, InputFile } from '../inputs/options.js';
import { writeWord } from '../language/words.js';
import { reject } from '../logic/errors.js';
import { readBindings, termsOfAction } from '../neo4j/bindings.js';
import type { CompileReport } from '../report/types.js';

export interface CompileOptions extends CommonOptions {
  readonly script: InputFile;
  readonly action?: string;
  /** Only its abbreviations are used. */
  readonly kb?: InputFile;
  readonly bind: readonly string[];
}

/** One Cypher statement that does what the action does. */
export function compile(options: CompileOptions): Promise<CompileReport> {
  return withInputs(options, (inputs): CompileReport => {
    if (options.kb !== undefined) inputs.knowledgeBase(options.kb);
    const action = inputs.action(options.script, options.action);
    const bindings = readBindings(options.bind, termsOfAction(action));
    try {
      const { text, parameters } = compileScript(action, bindings, AS_WRITTEN);
      const header = [...parameters].map(([name, parameter]) => {
        const binding = bindings.get(name);
        const meaning =
          binding === undefined
            ? 'the element id of a node'
            : `the ${binding.key} of a node with the label ${binding.label}`;
        return comment(`$${writeWord(parameter)} is ${meaning}`);
      });
      const cypher = [
        comment(`${action.name}, compiled by verify-action from ${options.script.name}`),
        ...header,
        `${text};\n`,
      ].join('\n');
      return { version: 1, cypher, parameters: [...parameters.values()], warnings: inputs.warnings() };
    } catch (error) {
      if (!(error instanceof NotCompilable)) throw error;
      return reject(
        `\`${action.name}\` cannot be compiled to Cypher: ${error.message}`,
        action.span,
        'split it into several actions',
      );
    }
  });
}
