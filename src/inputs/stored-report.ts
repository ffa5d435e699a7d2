/** Reads the counterexamples of a JSON report. */
import { Ajv } from 'ajv';
import { mapEntries } from '../cypher/run/arguments.js';
import type { Argument } from '../cypher/run/outcome.js';
import type { ArgumentValue, ScalarValue } from '../graph/format.js';
import type { Graph } from '../graph/graph.js';
import { locate, readJson } from '../graph/json.js';
import { buildGraph, type GraphInFile, readNumber, readScalar } from '../graph/read.js';
import { rejectInvalid } from '../graph/schema-errors.js';
import graphSchema from '../json-schemas/graph.schema.json' with { type: 'json' };
import reportSchema from '../json-schemas/report.schema.json' with { type: 'json' };
import { decode } from '../language/decode.js';
import { reject } from '../logic/errors.js';
import { LIMITS } from '../logic/limits.js';
import { parameterName } from '../logic/names.js';
import type { Span } from '../logic/script.js';
import type { StoredConstraints } from '../report/types.js';
import type { InputFile } from './options.js';

export interface ScriptName {
  readonly file: string;
  readonly action: string;
}

interface Place {
  readonly file: string;
  readonly line: number | bigint;
  readonly column: number | bigint;
}

interface ReportInFile {
  constraints?: StoredConstraints;
  results: {
    file: string;
    action: string;
    constraint: string;
    sequence?: ScriptName[];
    counterexample?: {
      params: Record<string, ArgumentValue>;
      before: GraphInFile;
      files?: Record<string, string>;
      lostBatch?: Place;
      skipped?: string[];
      betweenBatches?: boolean;
      stoppedAfter?: Place;
    };
  }[];
}

export interface StoredCounterexample {
  readonly file: string;
  readonly action: string;
  readonly constraint: string;
  /** The scripts that ran, and the last statement that did if they ran only in part. */
  readonly scripts: readonly ScriptName[];
  readonly stoppedAfter?: Place;
  readonly before: Graph;
  /** For an action: adds the parameters to the names of `before`. */
  readonly bindNodes: () => void;
  /** For a Cypher file. */
  readonly values: () => Map<string, Argument>;
  readonly files: ReadonlyMap<string, string>;
  /** A batch is lost, or the run ends between two. */
  readonly losesBatch: boolean;
  readonly at: (field: string) => Span;
}

const HELP = 'write a report with `verify-action SCRIPT --kb K --format json > report.json`';

export function readReport({ name, content }: InputFile): {
  counterexamples: StoredCounterexample[];
  constraints?: StoredConstraints;
} {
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

  const counterexamples = data.results.flatMap(
    ({ file, action, constraint, counterexample, sequence }, index): StoredCounterexample[] => {
      if (counterexample === undefined) return [];
      const path = ['results', index, 'counterexample'];
      const before = buildGraph(counterexample.before, (inner, part) =>
        locate(source, [...path, 'before', ...inner], part),
      );
      const params = Object.entries(counterexample.params).map(([written, value]) => ({
        parameter: written.normalize('NFC'),
        value,
        fail: (problem: string): never =>
          reject(`\`$${written}\` ${problem}`, locate(source, [...path, 'params', written]), HELP),
      }));
      const bindNodes = (): void => {
        const nodesById = new Map<unknown, number>([...before.ids].map(([node, id]) => [id, node]));
        for (const { parameter, value, fail } of params)
          before.names.set(
            parameterName(parameter),
            nodesById.get(value) ?? fail('is not the id of a node of the graph'),
          );
      };
      const values = (): Map<string, Argument> =>
        new Map(params.map(({ parameter, value, fail }) => [parameter, readArgument(value, fail)]));
      const at = (field: string): Span => locate(source, ['results', index, field]);
      return [
        {
          file,
          action: action.normalize('NFC'),
          constraint: constraint.normalize('NFC'),
          scripts: (sequence ?? [{ file, action }]).filter(
            (script) => !counterexample.skipped?.includes(script.action),
          ),
          stoppedAfter: counterexample.stoppedAfter,
          before,
          bindNodes,
          values,
          files: new Map(Object.entries(counterexample.files ?? {})),
          losesBatch: counterexample.lostBatch !== undefined || counterexample.betweenBatches === true,
          at,
        },
      ];
    },
  );
  return { counterexamples, constraints: data.constraints };
}

function readArgument(value: ArgumentValue, fail: (problem: string) => never): Argument {
  if (value === null) return null;
  if (Array.isArray(value)) return value.map((item) => readArgument(item, fail));
  const entries = typeof value === 'object' ? mapEntries(value) : undefined;
  if (entries !== undefined) return new Map(entries.map(([key, inner]) => [key, readArgument(inner, fail)]));
  return readScalar(value as ScalarValue) ?? fail('is not a value that a parameter can have');
}
