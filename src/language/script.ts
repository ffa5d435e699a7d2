/** Reads an `.act` file: checks its parameters and writes out abbreviations. */
import { append } from '../logic/collections.js';
import { type Problem, reject } from '../logic/errors.js';
import { LIMITS } from '../logic/limits.js';
import type { Action, Source, Span, Step } from '../logic/script.js';
import type { Rewrite } from '../logic/traverse.js';
import { definitionFor, type Definitions, expansion } from './definitions.js';
import { parseActions } from './parser.js';
import { placeOf, rejectDuplicate } from './places.js';
import type { ActionSyntax, Creation, Mention } from './syntax.js';

export interface ActFile {
  readonly actions: readonly Action[];
  readonly mentions: readonly Mention[];
  readonly warnings: readonly Problem[];
}

export function readScript(source: Source, definitions: Definitions): ActFile {
  const parsed = parseActions(source);
  const start: Span = { source, start: 0, end: 0 };
  const seen = new Map<string, Span>();
  const warnings: Problem[] = [];
  const actions = parsed.map((syntax): Action => {
    const { name, span } = syntax.header ?? {
      name: stemOf(source.name),
      span: syntax.steps.at(0)?.span ?? start,
    };
    if (syntax.header === undefined && syntax.steps.length === 0) {
      reject(`\`${source.name}\` has no steps`, start, 'add one, such as `label Archived += Order`');
    }
    rejectDuplicate('action', name, span, seen.get(name));
    seen.set(name, span);
    for (const mention of syntax.mentions) if (mention.written === true) checkWritable(mention, definitions);
    const parameters = parametersOf(syntax, warnings);
    return {
      name,
      span,
      parameters,
      steps: rewriteSteps(syntax.steps, expansion(definitions, syntax.mentions)),
    };
  });
  return { actions, warnings, mentions: parsed.flatMap((syntax) => syntax.mentions) };
}

/** The file's name without its folders and its extension. */
export function stemOf(path: string): string {
  return path
    .replace(/^.*[\\/]/s, '')
    .replace(/(?<=.)\.[^.]*$/s, '')
    .normalize('NFC');
}

function checkWritable(mention: Mention, definitions: Definitions): void {
  const definition = definitionFor(definitions, mention);
  if (definition === undefined) return;
  reject(
    `\`${mention.name}\` is an abbreviation, so a step cannot change it`,
    mention.span,
    `it is defined at ${placeOf(definition.span)}; change the labels or edges that it stands for`,
  );
}

function parametersOf({ header, mentions, creations }: ActionSyntax, warnings: Problem[]): string[] {
  if (creations.length > LIMITS.createdNodes) {
    const message = `an action can create at most ${LIMITS.createdNodes} nodes`;
    reject(message, creations[LIMITS.createdNodes].span, 'split it into several actions');
  }
  const parameters = new Map<string, Span>();
  for (const { name, span } of header?.parameters ?? []) {
    rejectDuplicate('parameter', `$${name}`, span, parameters.get(name));
    parameters.set(name, span);
  }
  const created = new Map<string, Creation[]>();
  for (const creation of creations) append(created, creation.name, creation);
  const creatorAt = (name: string, span: Span): Creation | undefined =>
    created.get(name)?.find((creation) => creation.span.end <= span.start && span.start < creation.scopeEnd);

  for (const { kind, name, span } of mentions) {
    if (kind !== 'parameter' || parameters.has(name) || creatorAt(name, span) !== undefined) continue;
    const scopeHelp = `\`create $${name}\` names its node only from there to the end of its block`;
    if (header !== undefined) {
      const help = created.has(name) ? scopeHelp : `add it to the parameters of \`${header.name}\``;
      reject(`undeclared parameter \`$${name}\``, span, help);
    }
    if (created.has(name))
      warnings.push({
        message: `\`$${name}\` is a parameter here, not the created node`,
        span,
        help: scopeHelp,
      });
    parameters.set(name, span);
  }
  for (const { name, span } of creations) {
    const parameter = parameters.get(name);
    const earlier =
      parameter !== undefined && parameter.start < span.start ? parameter : creatorAt(name, span)?.span;
    rejectDuplicate('parameter', `$${name}`, span, earlier);
  }
  return [...parameters.keys()];
}

export function rewriteSteps(steps: readonly Step[], rewrite: Rewrite): Step[] {
  return steps.map((step): Step => {
    switch (step.kind) {
      case 'label':
      case 'delete':
      case 'set':
        return { ...step, nodes: rewrite(step.nodes) };
      case 'edge':
      case 'setOnEdges':
        return { ...step, pairs: rewrite(step.pairs) };
      case 'require':
        return { ...step, condition: rewrite(step.condition) };
      case 'create':
        return step;
      case 'if': {
        const branches = step.branches.map((branch) => ({
          condition: rewrite(branch.condition),
          steps: rewriteSteps(branch.steps, rewrite),
        }));
        return { ...step, branches, otherwise: rewriteSteps(step.otherwise, rewrite) };
      }
    }
  });
}
