/** One page that needs no script and no network. */
import { append } from '../../logic/collections.js';
import { counted } from '../terminal.js';
import type { ReportedCounterexample, VerifyReport, VerifyResult } from '../types.js';
import type { FormatContext } from './context.js';
import { type Block, type CodeBlock, codeLines, explanationOf } from './explanation.js';
import { findingsOf, labelOf, placeText, type ShownFinding } from './findings.js';
import { STYLE } from './html-style.js';
import { layoutOf } from './layout.js';
import { type Content, element, type Markup, onLines } from './markup.js';
import { message, type Phrase, visible } from './phrase.js';
import { sceneOf, SIDES } from './scene.js';
import { countOf, summaryOf } from './summary.js';
import { svgOf } from './svg.js';

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";
/** In each section: how many findings start unfolded, have an explanation, and are named. */
const MAX_OPEN = 10;
const MAX_EXPLAINED = 200;
const MAX_NAMED = 2000;
const MAX_CODE = 20_000;

const SECTIONS: readonly (readonly [ShownFinding['standing'], string])[] = [
  ['failing', 'Findings that fail the gate'],
  ['tolerated', 'Unknown, and allowed'],
  ['warning', 'Warnings'],
  ['accepted', 'Accepted by the baseline'],
];
const VERDICTS = ['preserved', 'violated', 'unknown'] as const;

const inline = (parts: Phrase): Content =>
  parts.map(({ text, isCode }) => (isCode ? element('code', {}, text) : text));
const remark = (text: string): Markup => element('p', {}, inline(message(text)));
const badge = (tone: string, text: string): Markup => element('span', { class: `badge ${tone}` }, text);

function listing({ code, language }: CodeBlock): Markup {
  const tagOf = (line: string): string =>
    (language === 'diff' && { '+': 'ins', '-': 'del' }[line[0]]) || 'span';
  return element(
    'pre',
    {},
    codeLines(code, MAX_CODE).map((line) => element(tagOf(line), {}, line)),
  );
}

function figures(example: ReportedCounterexample): Content {
  const scene = sceneOf(example);
  const layout = layoutOf(scene);
  const sides = SIDES.map((side) =>
    element('figure', {}, element('figcaption', {}, side), svgOf(side, scene, layout)),
  );
  return [element('div', { class: 'change' }, sides), scene.omission && remark(scene.omission)];
}

function blockHtml(block: Block): Content {
  const caption = inline(block.caption);
  if (block.kind === 'note') return element('p', {}, caption);
  if (block.kind === 'change') return [element('p', {}, caption), figures(block.example)];
  if (block.role === 'setup') return element('details', {}, element('summary', {}, caption), listing(block));
  return [element('p', { class: block.role }, caption), listing(block)];
}

function toneOf({ kind, standing }: ShownFinding): string {
  if (standing === 'accepted') return 'quiet';
  return kind === 'violated' ? 'bad' : 'doubtful';
}

function findingHtml(finding: ShownFinding, index: number, context: FormatContext): Markup {
  const heading = [
    badge(toneOf(finding), labelOf(finding)),
    element('h3', {}, inline(finding.title)),
    finding.place && element('code', { class: 'place' }, visible(placeText(finding.place))),
  ];
  const blocks = index < MAX_EXPLAINED ? explanationOf(finding, context) : [];
  if (blocks.length === 0) return element('div', { class: 'finding' }, heading);
  return element(
    'details',
    { class: 'finding', open: index < MAX_OPEN && finding.standing !== 'accepted' ? '' : undefined },
    element('summary', {}, heading),
    element('div', { class: 'explanation' }, blocks.map(blockHtml)),
  );
}

function section(title: string, findings: readonly ShownFinding[], context: FormatContext): Markup {
  const named = findings.slice(0, MAX_NAMED);
  const omission = `Of ${counted(findings.length, 'finding')}, ${named.length} are named here and ${MAX_EXPLAINED} explained; \`--format json\` has them all.`;
  return element(
    'section',
    {},
    element('h2', {}, title),
    findings.length > MAX_EXPLAINED ? remark(omission) : undefined,
    onLines(named.map((finding, index) => findingHtml(finding, index, context))),
  );
}

function scriptsSection({ results }: VerifyReport, context: FormatContext): Markup {
  const byFile = new Map<string, VerifyResult[]>();
  for (const result of results) append(byFile, result.file, result);
  const rows = [...byFile].map(([file, ofFile]) => {
    const counts = VERDICTS.map((verdict) => countOf(ofFile, verdict));
    return element(
      'tr',
      {},
      element('td', {}, element('code', {}, visible(context.pathOf(file)))),
      counts.map((count) => element('td', { class: count === 0 ? 'none' : undefined }, String(count || '–'))),
    );
  });
  const head = element(
    'tr',
    {},
    ['file', ...VERDICTS].map((name) => element('th', { scope: 'col' }, name)),
  );
  const table = element('table', {}, onLines([head, ...rows]));
  return element('section', {}, element('h2', {}, 'Scripts'), element('div', { class: 'scripts' }, table));
}

export function htmlReport(report: VerifyReport, context: FormatContext): string {
  const findings = findingsOf(report, context);
  const { passed, headline, counts } = summaryOf(report);
  const sections = SECTIONS.flatMap(([wanted, title]) => {
    const ofSection = findings.filter(({ standing }) => standing === wanted);
    return ofSection.length === 0 ? [] : [section(title, ofSection, context)];
  });
  if (report.results.length > 0) sections.push(scriptsSection(report, context));
  const status = passed ? badge('good', '✓ passed') : badge('bad', '✗ failed');
  const body = element(
    'body',
    {},
    element('header', {}, status, element('h1', {}, headline), element('p', {}, counts)),
    element('main', {}, onLines(sections)),
    element('footer', {}, `verify-action ${context.version}, ${context.seconds.toFixed(1)} s`),
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
${element('title', {}, `${headline} · verify-action`).markup}
<style>${STYLE}</style>
</head>
${body.markup}
</html>
`;
}
