/** A verify report in the formats that CI systems and reviewers read. */
import type { VerifyReport } from '../types.js';
import type { FormatContext } from './findings.js';

export type { FormatContext };

export const GATE_FORMATS = ['sarif', 'junit', 'github', 'gitlab', 'markdown', 'html'] as const;
export type GateFormat = (typeof GATE_FORMATS)[number];

type Renderer = (report: VerifyReport, context: FormatContext) => string | Promise<string>;

/** Each is loaded only when it is asked for, as start-up takes longer than most proofs. */
const RENDERERS: Record<GateFormat, () => Promise<Renderer>> = {
  sarif: async () => (await import('./sarif.js')).sarifReport,
  junit: async () => (await import('./junit.js')).junitReport,
  github: async () => (await import('./github.js')).githubReport,
  gitlab: async () => (await import('./gitlab.js')).gitlabReport,
  markdown: async () => (await import('./markdown.js')).markdownReport,
  html: async () => (await import('./html.js')).htmlReport,
};

export async function render(
  format: GateFormat,
  report: VerifyReport,
  context: FormatContext,
): Promise<string> {
  return (await RENDERERS[format]())(report, context);
}
