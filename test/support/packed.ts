import { readPackedGraph } from '../../src/graph/packed/read.js';
import { writeGraph } from '../../src/graph/write.js';

/** The graph as `check` keeps it. */
export const packedCopy = (graph) =>
  readPackedGraph(Buffer.from(JSON.stringify(writeGraph(graph))), () => undefined);
