/** The files with Cypher in their strings, for `--embedded`. */
import { sourceOf } from '../../inputs/inputs.js';
import type { InputFile } from '../../inputs/options.js';
import { rejectTooLarge } from '../../language/decode.js';
import { stemOf } from '../../language/script.js';
import { InputProblem } from '../../logic/errors.js';
import { LIMITS } from '../../logic/limits.js';
import type { Source } from '../../logic/script.js';
import { textOfScript } from '../fingerprint.js';
import { conventionOf } from '../runners/names.js';
import {
  type FoundFile,
  type CypherScript,
  type Listed,
  unconditional,
  unmodelled,
} from '../runners/runner.js';
import { fileNameOf, folderOf } from '../tree.js';
import { routinesInData } from './data.js';
import { Converter, type Language } from './languages/converter.js';
import { routinesInProgram } from './program.js';
import { BUILDERS, mayWrite } from './recognise.js';
import { scriptsOf } from './scripts.js';
import type { Routine } from './sending.js';

type Reader = (source: Source, isMigration: boolean) => Routine[];

const ofProgram =
  ({ language }: { language: Language }): Reader =>
  (source, isMigration) => {
    if (source.text.length > LIMITS.documentBytes) rejectTooLarge(source.name, LIMITS.documentBytes);
    return routinesInProgram(new Converter(source, language).program(), isMigration);
  };

const IS_DATA = /\.(json|ya?ml)$/i;
/** Each parser is large, and is loaded for the first file that needs it. */
const READERS: readonly (readonly [RegExp, () => Promise<Reader>])[] = [
  [/\.[cm]?[jt]sx?$/i, async () => ofProgram(await import('./languages/javascript.js'))],
  [/\.py$/i, async () => ofProgram(await import('./languages/python.js'))],
  [/\.java$/i, async () => ofProgram(await import('./languages/java.js'))],
  [/\.go$/i, async () => ofProgram(await import('./languages/go.js'))],
  [
    IS_DATA,
    async () => {
      const { readDocument } = await import('../documents/index.js');
      return (source, isMigration) => routinesInData(readDocument(source), isMigration);
    },
  ],
];

const HAS_UP =
  /\b(?:function|def|func|void|const|async|exports\.)\s*(?:up|Up|upgrade)\b|^\s*["']?up["']?\s*[:(]/m;
const CALLS_DRIVER = /\.(run|runAsync|execute_?query|executableQuery|cypher_query)\s*\(|\b(MATCH|UNWIND)\b/i;

export async function listEmbedded(candidates: readonly FoundFile[]): Promise<Map<FoundFile, Listed>> {
  const listed = new Map<FoundFile, Listed>();
  for (const candidate of candidates) {
    const { path, file, text, foundIn } = candidate;
    const load = READERS.find(([ending]) => ending.test(path))?.[1];
    if (load === undefined) continue;
    const own = conventionOf(path);
    const [hasUp, isData] = [HAS_UP.test(text()), IS_DATA.test(path)];
    const isMigration =
      own.version !== undefined ||
      hasUp ||
      /(?<![a-z])migrat|Migrat/.test(`${fileNameOf(folderOf(path))}/${stemOf(path)}`);
    // It would be strange for these to send nothing, so it is more likely that we have missed how.
    const mustSend = !isData && (own.role !== 'plain' || hasUp);
    const mayHaveCypher =
      mayWrite(text().replace(/\\[nrt]/g, ' ')) ||
      (!isData && (CALLS_DRIVER.test(text()) || BUILDERS.test(text())));
    if (foundIn !== undefined && !mustSend && !mayHaveCypher) continue;
    const read = await load();

    function scriptsIn(version: InputFile): CypherScript[] | undefined {
      const source = sourceOf({ name: file.name, content: version.content });
      const scripts = scriptsOf(
        read(source, isMigration),
        stemOf(path),
        isMigration,
        isData || own.version !== undefined,
      );
      if (scripts !== undefined || !mustSend) return scripts;
      const span = { source, start: 0, end: source.text.length };
      const what = 'a migration in which no Cypher was found';
      return [unconditional({ name: stemOf(path), span }, [unmodelled(what, { ...span, end: 0 })])];
    }
    listed.set(candidate, {
      path,
      file,
      // An application's queries may run at any time, and so are no part of a deployment.
      convention: isMigration ? own : { role: 'elsewhere', reruns: 'on-change' },
      parse(warnings) {
        const scripts = scriptsIn(file) ?? [];
        if (scripts.length === 0 && foundIn === undefined)
          warnings.push({
            message: `\`${path}\` has no Cypher that writes`,
            help: 'only the strings of this file are read',
          });
        return scripts;
      },
      earlier(base) {
        const earlier = base.earlier(path);
        if (earlier === 'same' || earlier === undefined) return earlier;
        try {
          const texts = new Map(scriptsIn(earlier)?.map((script) => [script.name, textOfScript(script)]));
          return ({ name }) => texts.get(name);
        } catch (error) {
          if (error instanceof InputProblem) return () => undefined;
          throw error;
        }
      },
    });
  }
  return listed;
}
