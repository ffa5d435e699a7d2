import { infer } from '../../api/infer.js';
import type { ListingOptions } from '../../deployment/listing.js';
import type { PullReport } from '../../report/types.js';
import type { Files } from '../files.js';
import { expand, listingOptions } from './scripts.js';

export async function inferFrom(
  patterns: readonly string[],
  reading: Pick<ListingOptions, 'runner' | 'embedded'>,
  files: Files,
): Promise<PullReport> {
  const scripts = await Promise.all(patterns.map((pattern) => expand({ pattern })));
  return infer(listingOptions(scripts, reading, files));
}
