/** One page that needs no script and no network. */
import { append } from '../../logic/collections.js';
import { counted } from '../terminal.js';
import type { ReportedCounterexample, VerifyReport, VerifyResult } from '../types.js';
import { type Block, type CodeBlock, codeLines, explanationOf } from './explanation.js';
import { findingsOf, type FormatContext, labelOf, placeText, type ShownFinding } from './findings.js';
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
  const { passed, headline, counts, caveats } = summaryOf(report);
  const sections = SECTIONS.flatMap(([wanted, title]) => {
    const ofSection = findings.filter(({ standing }) => standing === wanted);
    return ofSection.length === 0 ? [] : [section(title, ofSection, context)];
  });
  if (report.results.length > 0) sections.push(scriptsSection(report, context));
  const status = passed ? badge('good', '✓ passed') : badge('bad', '✗ failed');
  const body = element(
    'body',
    {},
    element(
      'header',
      {},
      status,
      element('h1', {}, headline),
      element('p', {}, counts),
      caveats.map((caveat) => element('p', {}, inline(caveat))),
    ),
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

/** The style sheet of the HTML report, graphs included. */
const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f5f6f8; --card: #fff; --well: #f7f8fa; --rule: #dde1e7; --text: #1c2128; --muted: #59636e; --line: #6e7781;
  --red: #c0252d; --red-tint: #fdeeee; --green: #17753a; --green-tint: #e6f6ea; --amber: #8a5b00; --amber-tint: #fdf4d9;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --page: #0e1116; --card: #171b22; --well: #11151b; --rule: #2f3640; --text: #e4e9ef; --muted: #9aa4b0; --line: #8b95a1;
    --red: #ff8580; --red-tint: #361b1e; --green: #63d082; --green-tint: #14291c; --amber: #e5b650; --amber-tint: #2e2513;
  }
}
* { box-sizing: border-box; }
body { max-width: 1040px; margin: 0 auto; padding: 40px 20px; background: var(--page); color: var(--text);
  font: 15px/1.55 system-ui, -apple-system, 'Segoe UI', sans-serif; overflow-wrap: anywhere; }
h1 { margin: 6px 0 4px; font-size: 28px; line-height: 1.2; letter-spacing: -0.02em; }
h2 { margin: 36px 0 12px; font-size: 13px; letter-spacing: 0.06em; text-transform: uppercase; color: var(--muted); }
h3 { display: inline; margin: 0; font-size: 16px; font-weight: 400; }
h3 code { font-weight: 700; }
p { margin: 16px 0 6px; }
header p, footer { margin: 0; color: var(--muted); }
footer { margin-top: 32px; font-size: 13px; }
code { font: 0.9em var(--mono); }
pre { margin: 0; padding: 10px 0; border: 1px solid var(--rule); border-radius: 8px; background: var(--well);
  font: 13px/1.6 var(--mono); white-space: pre-wrap; }
pre > * { display: block; min-height: 1.6em; padding: 0 14px; text-decoration: none; }
ins { background: var(--green-tint); color: var(--green); }
del { background: var(--red-tint); color: var(--red); }
summary { cursor: pointer; }

.badge { display: inline-block; margin-right: 10px; padding: 1px 10px; border-radius: 12px; font-size: 12.5px; font-weight: 600;
  vertical-align: 1px; white-space: nowrap; color: var(--muted); box-shadow: inset 0 0 0 1px var(--rule); }
.badge.bad { color: var(--red); background: var(--red-tint); box-shadow: none; }
.badge.doubtful { color: var(--amber); background: var(--amber-tint); box-shadow: none; }
.badge.good { color: var(--green); background: var(--green-tint); box-shadow: none; }
.finding, .scripts { margin: 12px 0; border: 1px solid var(--rule); border-radius: 12px; background: var(--card); }
.finding > summary, div.finding { padding: 14px 20px; }
.finding > summary::marker { color: var(--muted); }
.place { display: block; margin-top: 2px; color: var(--muted); font-size: 12.5px; }
.explanation { padding: 0 20px 20px; border-top: 1px solid var(--rule); }
.explanation summary { margin: 12px 0 6px; color: var(--muted); font-size: 14px; }
.advice, .advice code { font-weight: 600; }
.scripts { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; }
th, td { padding: 8px 20px; text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; }
th { color: var(--muted); font-weight: 400; }
td { border-top: 1px solid var(--rule); }
td.none { color: var(--muted); }
tr > :first-child { width: 100%; min-width: 220px; text-align: left; white-space: normal; }

.change { display: flex; flex-wrap: wrap; gap: 12px; }
figure { flex: 1 1 auto; max-width: 100%; margin: 0; padding: 10px 14px; border: 1px solid var(--rule); border-radius: 8px;
  background: var(--well); overflow-x: auto; break-inside: avoid; }
figcaption { color: var(--muted); font-size: 12px; font-weight: 600; letter-spacing: 0.06em; text-transform: uppercase; }
svg { display: block; max-width: 100%; margin: 0 auto; font: 12px var(--mono); }
svg text { fill: var(--text); dominant-baseline: central; white-space: pre; }
svg .centred { text-anchor: middle; }
svg .id { fill: var(--muted); }
svg .label, svg .mark { font-weight: 700; }
svg g { --ink: var(--line); --tint: var(--card); }
svg g.new { --ink: var(--green); --tint: var(--green-tint); }
svg g.changed { --ink: var(--amber); }
svg g.fails { --ink: var(--red); --tint: var(--red-tint); }
.node rect { fill: var(--tint); stroke: var(--ink); }
.node.new rect, .node.changed rect { stroke-width: 1.75; }
.node.fails rect { stroke-width: 3; }
.node.removed rect { fill: none; }
.node.removed rect, .edge.removed path { stroke-dasharray: 5 4; }
.node .mark { fill: var(--ink); }
.node.removed text, .type.removed text, text.removed { fill: var(--muted); }
.type.new text, text.new { fill: var(--green); font-weight: 700; }
.type rect { fill: var(--well); }
.edge path { fill: none; stroke: var(--ink); stroke-width: 1.25; }
.edge.new path { stroke-width: 2.5; }
.edge polygon { fill: var(--ink); }
`;
