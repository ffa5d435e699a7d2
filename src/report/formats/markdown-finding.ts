/**
 * One finding in GitHub's Markdown. A backslash does not stop a mention, a reference or a link, so whatever
 * is more than a plain word is set as code.
 */
import { type Block, codeLines, explanationOf } from './explanation.js';
import { type FormatContext, labelOf, type ShownFinding } from './findings.js';
import { mermaidOf } from './mermaid.js';
import { message, type Phrase, plain } from './phrase.js';
import { changeTable } from './plain-text.js';
import { sceneOf } from './scene.js';

const MAX_CODE = 4000;
const PLAIN_WORD = /^\(?(?:[\p{L}\p{N}]+(?:['’-]\p{L}+)*)?[).,;:?]*$/u;
const COMMIT_HASH = /[\da-f]{7}/i;

function backticksAround(text: string, least: number): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  return '`'.repeat(Math.max(longest + 1, least));
}

function codeSpan(text: string): string {
  const ticks = backticksAround(text, 1);
  const padding = /^[` ]|[` ]$/.test(text) && text.trim() !== '' ? ' ' : '';
  return ticks + padding + text + padding + ticks;
}

export function inlineMarkdown(parts: Phrase): string {
  const runs: { text: string; isCode: boolean }[] = [];
  for (const part of parts) {
    for (const text of part.isCode ? [part.text] : part.text.split(/( +)/)) {
      if (text === '') continue;
      const isCode =
        part.isCode || !(text.startsWith(' ') || (PLAIN_WORD.test(text) && !COMMIT_HASH.test(text)));
      // Two spans that touch would read as one longer run of backticks.
      const last = runs.at(-1);
      if (last?.isCode === isCode) last.text += text;
      else runs.push({ text, isCode });
    }
  }
  return runs.map(({ text, isCode }) => (isCode ? codeSpan(text) : text)).join('');
}

function fenced(language: string, lines: readonly string[]): string {
  const body = lines.join('\n');
  const fence = backticksAround(body, 3);
  return `${fence}${language}\n${body}\n${fence}`;
}

/** `summary` is the tool's own text. */
export const folded = (summary: string, body: string): string =>
  `<details><summary>${summary}</summary>\n\n${body}\n\n</details>`;

type Graphs = 'mermaid' | 'text';

function blockMarkdown(block: Block, graphs: Graphs): string[] {
  const caption = inlineMarkdown(block.caption);
  if (block.kind === 'note') return [caption];
  if (block.kind === 'code') {
    const code = fenced(block.language, codeLines(block.code, MAX_CODE));
    return block.role === 'setup' ? [folded(plain(block.caption), code)] : [caption, code];
  }
  if (graphs === 'text') return [caption, fenced('text', codeLines(changeTable(block.example), MAX_CODE))];
  const scene = sceneOf(block.example);
  const omission = scene.omission === undefined ? [] : [inlineMarkdown(message(scene.omission))];
  return [caption, fenced('mermaid', mermaidOf(scene)), ...omission];
}

export const headingMarkdown = (finding: ShownFinding): string =>
  `**${labelOf(finding)}:** ${inlineMarkdown(finding.title)}`;

export function findingMarkdown(
  finding: ShownFinding,
  context: FormatContext,
  graphs: Graphs = 'text',
): string {
  const blocks = explanationOf(finding, context).flatMap((block) => blockMarkdown(block, graphs));
  return [headingMarkdown(finding), ...blocks].join('\n\n');
}
