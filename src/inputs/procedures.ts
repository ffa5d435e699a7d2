/** Reads what the user says that procedures can change. */
import type { DeclaredEffect } from '../cypher/translate/builder.js';
import { readWord } from '../language/words.js';
import { reject } from '../logic/errors.js';

const EFFECTS = 'an effect is `label L`, `edge T`, `.key`, `create`, `delete` or `none`';

export function readProcedures(declarations: readonly string[]): Map<string, DeclaredEffect[]> {
  const procedures = new Map<string, DeclaredEffect[]>();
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

function readEffect(text: string): DeclaredEffect[] {
  if (text === 'none') return [];
  if (text === 'create' || text === 'delete')
    return [{ kind: 'node', name: '', effect: text === 'create' ? 'add' : 'remove' }];
  const [, kind, word] = /^(?:(label|edge)\s+|\.)(`(?:[^`]|``)+`|[^\s`]+)$/.exec(text) ?? [];
  if (!word) reject(`\`${text}\` is not an effect of a procedure`, undefined, EFFECTS);
  const name = readWord(word);
  if (kind !== 'label' && kind !== 'edge') return [{ kind: 'key', name, effect: 'set' }];
  return (['add', 'remove'] as const).map((effect) => ({ kind, name, effect }));
}
