/** What a reviewer reads under a finding's title, as blocks that each format sets in its own way. */
import { writeName, writeWord } from '../../language/words.js';
import { valueText } from '../graph-text.js';
import { counted } from '../terminal.js';
import type { Location, ReportedCounterexample, VerifyResult } from '../types.js';
import { exampleOf, circumstancesOf, helpFor, odditiesOf } from '../wording.js';
import {
  type FormatContext,
  placeAt,
  placeText,
  reasonClauses,
  type ShownFinding,
  type VerdictFinding,
} from './findings.js';
import { clipped, listed, message, type Phrase, phrase, words } from './phrase.js';

export interface CodeBlock {
  kind: 'code';
  /**
   * `statement` is what the finding points at, `setup` builds the first graph, `input` is a file that the run
   * loads, and `advice` is what to do.
   */
  role: 'statement' | 'constraint' | 'setup' | 'input' | 'advice';
  caption: Phrase;
  language: 'cypher' | 'diff' | 'text';
  code: string;
}

export interface ChangeBlock {
  kind: 'change';
  caption: Phrase;
  example: ReportedCounterexample;
}

export type Block = { kind: 'note'; caption: Phrase } | CodeBlock | ChangeBlock;

const MAX_LISTED = 20;
const MAX_QUERIES = 3;
const MAX_FILES = 5;

const note = (caption: Phrase): Block => ({ kind: 'note', caption });

function source(role: CodeBlock['role'], lead: Phrase, location: Location, context: FormatContext): Block {
  const caption = phrase`${lead} ${placeText(placeAt(location, context))}`;
  const language = /\.(kb|act|json)$/.test(location.file) ? 'text' : 'cypher';
  return { kind: 'code', role, caption, language, code: location.text };
}

function changeBlock(example: ReportedCounterexample): Block {
  const { params, before, create } = example;
  const bindings = [
    ...Object.entries(params).map(([parameter, value]) => {
      const isNode = create === undefined && typeof value === 'string';
      return `$${writeWord(parameter)} = ${isNode ? value : valueText(value)}`;
    }),
    ...Object.entries(before.names).map(([name, id]) => `${writeName(name)} = ${id ?? 'nothing'}`),
  ];
  const given = bindings.length === 0 ? [] : phrase`, with ${listed(bindings, MAX_LISTED)}`;
  return { kind: 'change', caption: phrase`A run that breaks it${given}`, example };
}

function fileBlocks({ files = {} }: ReportedCounterexample): Block[] {
  const blocks = Object.entries(files).map(([url, code]): Block =>
    code === ''
      ? note(phrase`In this run ${url} is empty.`)
      : { kind: 'code', role: 'input', caption: phrase`In this run ${url} holds`, language: 'text', code },
  );
  const more = blocks.length - MAX_FILES;
  return [
    ...blocks.slice(0, MAX_FILES),
    ...(more > 0 ? [note(phrase`${'--format json'} has ${words(counted(more, 'more file'))}.`)] : []),
  ];
}

function violationBlocks(
  result: VerifyResult,
  example: ReportedCounterexample,
  context: FormatContext,
): Block[] {
  const { step, create } = example;
  const blocks = [
    ...(step ? [source('statement', words('Broken by'), step, context)] : []),
    changeBlock(example),
    ...fileBlocks(example),
  ];
  const circumstances = circumstancesOf(result, example, (place) =>
    placeText(placeAt(place, context)),
  ).flatMap(
    ([lead, names], index) =>
      phrase`${words(`${index === 0 ? '' : ','} ${lead}`)} ${listed(names, MAX_LISTED)}`,
  );
  if (circumstances.length > 0) blocks.push(note(phrase`This happens${circumstances}.`));
  if (create) {
    const caption = words('To build the first graph');
    blocks.push({ kind: 'code', role: 'setup', caption, language: 'cypher', code: create });
  }
  return blocks;
}

function unknownBlocks({ results, place }: VerdictFinding, context: FormatContext): Block[] {
  const [{ obstacle }] = results;
  const shared = results
    .map((result) => reasonClauses(result, context))
    .reduce((common, clauses) => common.filter((clause) => clauses.includes(clause)));
  const blocks = [note(phrase`Reason: ${message(shared.join('; '))}`)];
  if (obstacle)
    blocks.push(source(place.range ? 'statement' : 'constraint', words('In the way:'), obstacle, context));
  return blocks;
}

function helpOf(result: VerifyResult): string | undefined {
  const example = exampleOf(result);
  return example === undefined ? result.help : helpFor(result, example);
}

const helpBlocks = (help: string | undefined): Block[] =>
  help === undefined ? [] : [note(phrase`Help: ${message(help)}`)];

function oddityBlocks(results: readonly VerifyResult[]): Block[] {
  const odd = odditiesOf(results);
  if (odd === undefined) return [];
  const caption = phrase`Note: ${message(odd.advice)}`;
  return [
    odd.lines.length === 0
      ? note(caption)
      : { kind: 'code', role: 'advice', caption, language: 'text', code: odd.lines.join('\n') },
  ];
}

function adviceBlocks(results: readonly VerifyResult[], context: FormatContext): Block[] {
  const [{ repair, file }] = results;
  if (repair) {
    const path = context.pathOf(repair.edits.at(0)?.location.file ?? file);
    const caption = phrase`Proved repair of ${path}: ${message(repair.description)}`;
    return [{ kind: 'code', role: 'advice', caption, language: 'diff', code: repair.diff }];
  }
  const queries = results.flatMap(({ constraint, precondition }): Block[] => {
    if (precondition === undefined) return [];
    const caption = phrase`Run this query first. If it returns no row, the script keeps ${constraint}`;
    return [{ kind: 'code', role: 'advice', caption, language: 'cypher', code: precondition.cypher }];
  });
  const more = queries.length - MAX_QUERIES;
  return [
    ...helpBlocks(helpOf(results[0])),
    ...queries.slice(0, MAX_QUERIES),
    ...(more > 0 ? [note(phrase`${'--format json'} has the query for ${words(`${more} more`)}.`)] : []),
  ];
}

function verdictBlocks(finding: VerdictFinding, context: FormatContext): Block[] {
  const { results, standing } = finding;
  const [{ location, accepted, sequence = [] }] = results;
  const example = exampleOf(results[0]);
  const blocks: Block[] = [];
  if (accepted)
    blocks.push(
      note(
        phrase`Accepted by the baseline${accepted.reason ? phrase`: ${message(accepted.reason)}` : words('.')}`,
      ),
    );
  if (standing === 'tolerated') blocks.push(note(phrase`The gate is set to let ${'unknown'} pass.`));
  if (results.length > 1) {
    const names = results.map(({ constraint }) => constraint);
    blocks.push(
      note(
        example === undefined
          ? phrase`One cause leaves ${words(`${names.length} constraints`)} unknown: ${listed(names, MAX_LISTED)}.`
          : phrase`One statement can break ${words(`${names.length} constraints`)}: ${listed(names, MAX_LISTED)}. What follows is about the first.`,
      ),
    );
  }
  if (location && (results.length === 1 || example !== undefined))
    blocks.push(source('constraint', words('The constraint at'), location, context));
  if (example === undefined && sequence.length > 1) {
    const names = sequence.map(({ action }) => action);
    blocks.push(note(phrase`Verified as one run of ${listed(names, MAX_LISTED)}.`));
  }
  return [
    ...blocks,
    ...(example ? violationBlocks(results[0], example, context) : unknownBlocks(finding, context)),
    ...oddityBlocks(results),
    ...adviceBlocks(results, context),
  ];
}

export function explanationOf(finding: ShownFinding, context: FormatContext): Block[] {
  if (finding.kind !== 'warning') return verdictBlocks(finding, context);
  const { location, excerpt, help } = finding.warning;
  const shown = location && { ...location, text: excerpt ?? location.text };
  return [...(shown?.text ? [source('statement', words('At'), shown, context)] : []), ...helpBlocks(help)];
}

/** Whole lines of about `budget` characters in all, and then a line that says what is left out. */
export function codeLines(code: string, budget: number): string[] {
  const lines = code.replace(/\r?\n$/, '').split(/\r?\n/);
  const kept: string[] = [];
  let room = budget;
  for (const line of lines) {
    const shown = clipped(line, budget);
    room -= shown.length + 1;
    if (room < 0 && kept.length > 0) break;
    kept.push(shown);
  }
  const rest = lines.length - kept.length;
  return rest === 0 ? kept : [...kept, `… ${counted(rest, 'more line')}; \`--format json\` has them`];
}
