/** Reads the counterexamples of a JSON report. */
import { Ajv } from 'ajv';
import type { InputFile } from '../api/options.js';
import type { Graph } from '../graph/graph.js';
import { locate, readJson } from '../graph/json.js';
import { buildGraph, type GraphInFile, readNumber } from '../graph/read.js';
import { rejectInvalid } from '../graph/schema-errors.js';
import { decode } from '../language/decode.js';
import { reject } from '../logic/errors.js';
import { LIMITS } from '../logic/limits.js';
import { parameterName } from '../logic/names.js';
import type { Span } from '../logic/script.js';
import graphSchema from '../schemas/graph.schema.json' with { type: 'json' };
import reportSchema from '../schemas/report.schema.json' with { type: 'json' };

interface ReportInFile {
  results: {
    file: string;
    action: string;
    constraint: string;
    counterexample?: { params: Record<string, string>; before: GraphInFile };
  }[];
}

export interface StoredCounterexample {
  readonly file: string;
  readonly action: string;
  readonly constraint: string;
  /** Its names include the parameters. */
  readonly before: Graph;
  readonly at: (field: string) => Span;
}

const HELP = 'write a report with `verify-action SCRIPT --kb K --format json > report.json`';

export function readCounterexamples({ name, content }: InputFile): StoredCounterexample[] {
  const source = decode(name, content, LIMITS.graphBytes);
  const data = readJson(source, readNumber);
  const ajv = new Ajv({
    verbose: true,
    validateSchema: false,
    meta: false,
    strictTypes: false,
    schemas: [graphSchema, reportSchema],
  });
  const validate = ajv.compile<ReportInFile>({ $ref: 'report.schema.json#/definitions/verify' });
  if (!validate(data)) return rejectInvalid(source, validate.errors ?? [], () => HELP);

  return data.results.flatMap(({ file, action, constraint, counterexample }, index) => {
    if (counterexample === undefined) return [];
    const path = ['results', index, 'counterexample'];
    const before = buildGraph(counterexample.before, (inner, part) =>
      locate(source, [...path, 'before', ...inner], part),
    );
    const nodesById = new Map([...before.ids].map(([node, id]) => [id, node]));
    for (const [parameter, id] of Object.entries(counterexample.params)) {
      const node =
        nodesById.get(id) ??
        reject(
          `\`$${parameter}\` refers to the missing node \`${id}\``,
          locate(source, [...path, 'params', parameter]),
          HELP,
        );
      before.names.set(parameterName(parameter.normalize('NFC')), node);
    }
    const at = (field: string): Span => locate(source, ['results', index, field]);
    return [{ file, action: action.normalize('NFC'), constraint: constraint.normalize('NFC'), before, at }];
  });
}
