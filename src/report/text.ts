/** Reports as text for a terminal. */
import type { GraphData } from '../graph/format.js';
import { writeName, writeWord } from '../language/words.js';
import { placeOf, quoted } from './diagnostic.js';
import { graphLines, nodeText, valueText } from './graph-text.js';
import { methodLines } from './reason.js';
import { counted, joinLines } from './terminal.js';
import type {
  ApplyReport,
  CheckReport,
  CheckResult,
  ImpliesReport,
  ImpliesResult,
  Location,
  Reason,
  ReportedCounterexample,
  SatReport,
  TranslateReport,
} from './types.js';

const MAX_QUOTED_LINES = 8;
const MAX_LISTED_NODES = 20;

export function sourceLines(lead: string, location: Location | undefined): string[] {
  if (location === undefined) return [];
  const lines = quoted(location.text);
  return [
    `  ${lead} ${placeOf(location)}`,
    ...lines.slice(0, MAX_QUOTED_LINES),
    ...(lines.length > MAX_QUOTED_LINES ? quoted('…') : []),
  ];
}

export const reasonLines = ({ reason, help }: Reason): string[] => [
  ...(reason ?? '').split('; ').map((part, index) => `  ${index === 0 ? 'reason:' : '       '} ${part}`),
  ...(help === undefined ? [] : [`  help: ${help}`]),
];

export function bindings(
  heading: string,
  { names }: GraphData,
  params: ReportedCounterexample['params'] = {},
  areValues = false,
): string {
  const bound = [
    ...Object.entries(params).map(
      ([parameter, value]) =>
        `$${writeWord(parameter)} = ${typeof value === 'string' && !areValues ? value : valueText(value)}`,
    ),
    ...Object.entries(names).map(([name, id]) => `${writeName(name)} = ${id ?? 'nothing'}`),
  ];
  return bound.length === 0 ? heading : `${heading}, with ${bound.join(', ')}`;
}

export function proofLines(claim: string, uses: readonly string[] | undefined): string[] {
  if (uses === undefined) return [];
  return [
    claim,
    uses.length === 0 ? '  the proof uses no constraint' : `  the proof uses ${uses.join(', ')}`,
  ];
}

/** The findings, with a blank line after each, and then how many results have each verdict. */
export function summarized(
  findings: readonly string[][],
  results: readonly { verdict: string }[],
  words: readonly string[],
  seconds: number,
  last: readonly string[] = [],
  first: readonly string[] = [],
): string {
  const counts = [...words, 'unknown'].map(
    (word) => `${results.filter(({ verdict }) => verdict === word).length} ${word}`,
  );
  const lines = findings.flatMap((finding) => (finding.length === 0 ? [] : [...finding, '']));
  return joinLines([...lines, ...first, `${counts.join(', ')} in ${seconds.toFixed(1)} s`, ...last]);
}

const derivationLines = ({ derivation = [] }: ImpliesResult): string[] =>
  derivation.map(({ claim, rule, from }, index) => {
    const number = String(index + 1).padStart(String(derivation.length).length);
    return `    ${number}. ${claim}   (${rule}${from.length === 0 ? '' : `, from ${from.join(', ')}`})`;
  });

function impliesFinding(result: ImpliesResult, explain: boolean): string[] {
  const { constraint, verdict, location } = result;
  const method = explain ? methodLines(result.method) : [];
  if (verdict === 'implied')
    return [...proofLines(`implied: ${constraint}`, result.uses), ...method, ...derivationLines(result)];
  const example = result.illustration ?? result.counterexample;
  if (example === undefined)
    return [
      `unknown: cannot tell whether ${constraint} follows`,
      ...sourceLines('-->', location),
      ...reasonLines(result),
    ];
  return [
    `refuted: ${constraint} does not follow`,
    ...sourceLines('-->', location),
    ...method,
    '',
    `  ${bindings('it fails on this graph, which satisfies the constraints', example.before)}`,
    ...graphLines(example.before, example.failingNodes),
  ];
}

export function impliesText({ results }: ImpliesReport, seconds: number, explain = false): string {
  return summarized(
    results.map((result) => impliesFinding(result, explain)),
    results,
    ['implied', 'refuted'],
    seconds,
  );
}

export function checkFinding(result: CheckResult, claim: string): string[] {
  const { verdict, location, failingNodes = [], failingDetails } = result;
  if (verdict === 'holds') return [];
  const head = [`${verdict}: ${claim}`, ...sourceLines('-->', location)];
  if (verdict === 'unknown') return [...head, ...reasonLines(result)];
  const total = result.failingCount ?? failingNodes.length;
  if (total === 0) return head;
  const listed = [
    ...(failingDetails?.map(nodeText) ?? failingNodes).slice(0, MAX_LISTED_NODES),
    ...(total > MAX_LISTED_NODES ? ['…'] : []),
  ];
  const lead = `  fails at ${counted(total, 'node')}:`;
  return failingDetails === undefined
    ? [...head, `${lead} ${listed.join(', ')}`]
    : [...head, lead, ...listed.map((node) => `    ${node}`)];
}

export function checkText({ results }: CheckReport, seconds: number): string {
  const findings = results.map((result) => checkFinding(result, result.constraint));
  return summarized(findings, results, ['holds', 'violated'], seconds);
}

export function satText(report: SatReport): string {
  const { model, conflict } = report;
  if (model !== undefined)
    return joinLines([
      bindings('satisfiable: this graph satisfies the constraints', model),
      ...graphLines(model),
    ]);
  if (conflict === undefined)
    return joinLines([
      'unknown: cannot tell whether any graph satisfies the constraints',
      ...reasonLines(report),
    ]);
  return joinLines([
    `unsatisfiable: no graph satisfies ${conflict.length === 1 ? 'this constraint' : 'these constraints together'}`,
    ...conflict.flatMap(({ location }) => sourceLines('-->', location)),
  ]);
}

/** Why `apply` has no graph to print. */
export function abortText(report: ApplyReport): string {
  if (report.verdict !== 'aborted')
    return joinLines(['unknown: the run did not finish', ...reasonLines(report)]);
  return joinLines([
    'aborted: a `require` does not hold, so nothing changes',
    ...sourceLines('-->', report.step),
  ]);
}

/** As comments after the steps, so that the whole is still a script. */
export function translateText({ steps, approximations, opaque }: TranslateReport): string {
  const listed = (title: string, parts: TranslateReport['opaque']): string[] =>
    parts.length === 0
      ? []
      : ['', `// ${title}:`, ...parts.map(({ what, location }) => `//   ${placeOf(location)}: ${what}`)];
  const notes = [
    ...listed('not modelled exactly', approximations),
    ...listed('may do anything, so nothing can be proved', opaque),
  ];
  return joinLines([...steps.trimEnd().split('\n'), ...notes]);
}
