import { infer } from '../../api/infer.js';
import type { PullReport } from '../../report/types.js';
import type { Files } from '../files.js';
import { expand, scriptReader } from './scripts.js';

export async function inferFrom(patterns: readonly string[], files: Files): Promise<PullReport> {
  const scripts = await Promise.all(patterns.map((pattern) => expand({ pattern })));
  return infer({ scripts, read: scriptReader(scripts, files) });
}
