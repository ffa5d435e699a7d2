/** `paths extract` from a sample of a database. */
import { withInputs } from '../inputs/inputs.js';
import { readBindings, requireBound, resolveBindings } from '../neo4j/bindings.js';
import { readCatalog } from '../neo4j/catalog.js';
import { connected, type LiveOptions } from '../neo4j/options.js';
import { readSample } from '../neo4j/sample.js';
import type { ExtractReport } from '../report/paths.js';
import { counted } from '../report/terminal.js';
import { extractFrom, type ExtractOptions } from './paths.js';

export function extractSample(
  options: LiveOptions & ExtractOptions & { size: number; bind: readonly string[] },
): Promise<ExtractReport> {
  return withInputs(options, async (inputs) => {
    const root = options.root.normalize('NFC');
    const bindings = readBindings(options.bind, [root]);
    // Unbound, it must be an id of the sample.
    if (bindings.size > 0 || !/^n\d+$/.test(root)) requireBound([root], bindings, inputs);
    const sample = await connected(options, inputs, async ({ read }) => {
      options.progress('reading a sample');
      const catalog = await readCatalog(read);
      const start = (await resolveBindings(read, catalog.naming, bindings)).get(root);
      return readSample(read, catalog, options.size, () => undefined, start);
    });
    const names = bindings.size > 0 ? { [root]: sample.nodes.at(0)?.id } : {};
    const file = { name: 'the sample', content: JSON.stringify({ ...sample, names }) };
    const note = `The sample has ${counted(sample.nodes.length, 'node')}. The whole database may break these constraints.`;
    return extractFrom(file, options, inputs, [note]);
  });
}
