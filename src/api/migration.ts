/** Reads Cypher files. */
import { parseCypher } from '../cypher/parse/parse.js';
import { type Effect, separately, translate } from '../cypher/translate/translate.js';
import { wordsOf } from '../cypher/translate/words.js';
import { stemOf } from '../language/script.js';
import { readWord } from '../language/words.js';
import { reject } from '../logic/errors.js';
import type { Constraint } from '../logic/script.js';
import type { Literal } from '../logic/values.js';
import { Migration } from '../verify/cypher/migration.js';
import { type Inputs, sourceOf } from './inputs.js';
import type { InputFile } from './options.js';

export function migrationReader(
  inputs: Inputs,
  constraints: readonly Constraint[],
  declarations: readonly string[],
  values?: ReadonlyMap<string, Literal>,
): (file: InputFile) => Migration {
  const options = {
    constraints: constraints.map(({ statement }) => statement),
    procedures: readProcedures(declarations),
    values,
  };
  return (input) => {
    const source = sourceOf(input);
    const file = parseCypher(source);
    if (file.statements.length === 0)
      reject(
        `\`${source.name}\` has no statements`,
        { source, start: 0, end: 0 },
        'add one, or leave the file out',
      );
    inputs.noteMentions(wordsOf(file));
    return new Migration(stemOf(source.name), file, translate(file, options), separately(file, options));
  };
}

const EFFECTS = 'an effect is `label L`, `edge T`, `.key`, `create`, `delete` or `none`';

function readProcedures(declarations: readonly string[]): Map<string, Effect[]> {
  const procedures = new Map<string, Effect[]>();
  for (const declaration of declarations) {
    const [, name, effects] = /^\s*([^=\s]+)\s*=(.*\S.*)$/s.exec(declaration) ?? [];
    if (!name)
      reject(`expected \`--procedure NAME=EFFECT, …\`, found \`${declaration}\``, undefined, EFFECTS);
    const listed = (effects.match(/(?:`[^`]*`|[^,`])+|`/g) ?? []).flatMap((effect) =>
      readEffect(effect.trim()),
    );
    procedures.set(name.toLowerCase(), [...(procedures.get(name.toLowerCase()) ?? []), ...listed]);
  }
  return procedures;
}

function readEffect(text: string): Effect[] {
  if (text === 'none') return [];
  if (text === 'create' || text === 'delete')
    return [{ kind: 'node', name: '', effect: text === 'create' ? 'add' : 'remove' }];
  const [, kind, word] = /^(?:(label|edge)\s+|\.)(`(?:[^`]|``)+`|[^\s`]+)$/.exec(text) ?? [];
  if (!word) reject(`\`${text}\` is not an effect of a procedure`, undefined, EFFECTS);
  const name = readWord(word);
  if (kind !== 'label' && kind !== 'edge') return [{ kind: 'key', name, effect: 'set' }];
  return (['add', 'remove'] as const).map((effect) => ({ kind, name, effect }));
}
