/** The changesets of some changelogs, from each master down. */
import { sourceOf } from '../../../inputs/inputs.js';
import type { InputFile } from '../../../inputs/options.js';
import { cached, getOrCreate } from '../../../logic/collections.js';
import { InputProblem, type Problem } from '../../../logic/errors.js';
import { textOfScript } from '../../fingerprint.js';
import type { Base } from '../../options.js';
import { joined, NO_FILES, roughText, type Tree } from '../../tree.js';
import { conventionOf } from '../names.js';
import type { CypherScript, Earlier, Listed } from '../runner.js';
import type { ReadChangelog } from './reading.js';
import { type ChangelogStep, Walk } from './walk.js';

export interface Changelogs {
  /** In the order in which those that nothing includes are taken. */
  readonly files: readonly InputFile[];
  /** Changelogs beyond those, which count if they include one of them. */
  readonly masters: readonly InputFile[];
  /** Whether a master is expected to include this file. */
  readonly isDue: (file: InputFile) => boolean;
  readonly tree: Tree;
  readonly readStructured: ReadChangelog;
}

export const NOT_INCLUDED = {
  message: 'no changelog includes this file, so Liquibase does not run it',
  help: 'add an `include` for it, or move it out of the migrations',
};

/** `reached` has every file that a master names, and is missing if there is none. */
export function listChangesets(changelogs: Changelogs): { listed: Listed[]; reached?: ReadonlySet<string> } {
  const { files, tree, readStructured, isDue } = changelogs;
  const decode = cached(sourceOf);
  const walk = (file: InputFile): Walk => new Walk(file, tree, readStructured, decode);
  const paths = new Set(files.map(({ name }) => joined(name)));
  const outer = changelogs.masters
    .filter(({ name }) => !paths.has(joined(name)))
    .map(walk)
    .filter(({ reached }) => [...reached].some((path) => paths.has(path)));
  // Those that include others come first, so that what they reach need not be read on its own.
  const includes = (file: InputFile): boolean => /\b(include(All)?|import)\b/.test(roughText(file));
  const walks = new Map<InputFile, Walk>(outer.map((each) => [each.root, each]));
  const reached = new Set(outer.flatMap((each) => [...each.reached]));
  for (const file of [...files.filter(includes), ...files]) {
    if (walks.has(file) || reached.has(joined(file.name))) continue;
    const own = walk(file);
    for (const [root] of walks) if (own.reached.has(joined(root.name))) walks.delete(root);
    walks.set(file, own);
    for (const path of own.reached) reached.add(path);
  }
  const roots = [...outer.map(({ root }) => root), ...files].flatMap((file) => walks.get(file) ?? []);
  // Beside one that is known by its name, a changelog that includes others may just have been forgotten.
  const known = roots.filter(({ root }) =>
    changelogs.masters.some(({ name }) => joined(name) === joined(root.name)),
  );
  const masters = known.length > 0 ? known : roots.filter(({ hasIncludes }) => hasIncludes);
  // What a master includes after a fault in it is not known.
  const isWhole =
    masters.length > 0 && masters.every(({ steps }) => steps.every((step) => 'changeset' in step));

  const past = new Map<InputFile, Map<string, string> | undefined>();
  const textsAt = (base: Base, file: InputFile): Map<string, string> | undefined =>
    getOrCreate(past, file, () => {
      const earlier = base.earlier(file.name);
      if (earlier === undefined) return undefined;
      const then = { name: file.name, content: (earlier === 'same' ? file : earlier).content };
      const { steps } = new Walk(then, base.tree ?? NO_FILES, readStructured);
      return new Map(steps.map((step) => ('key' in step ? [step.key, textOfStep(step)] : ['', ''])));
    });
  const seen = new Set<string>();
  const listed = roots.flatMap((each) =>
    each.steps
      .filter((step) => 'problem' in step || seen.size < seen.add(step.file.name + step.key).size)
      .map((step): Listed => {
        const isLeftOut = isWhole && !masters.includes(each) && isDue(each.root);
        function earlier(base: Base): Earlier {
          if ('problem' in step) {
            const mayHideOthers = each.hasIncludes || includes(step.file);
            return !mayHideOthers && base.earlier(step.file.name) === 'same' ? 'same' : undefined;
          }
          // Under a master that is new, each changelog is compared with itself.
          const was = (textsAt(base, each.root) ?? textsAt(base, step.file))?.get(step.key);
          return was === textOfStep(step) ? 'same' : was === undefined ? undefined : () => was;
        }
        return {
          ...listedOf(step),
          root: each.root.name,
          earlier,
          skipped: isLeftOut ? NOT_INCLUDED : undefined,
        };
      }),
  );
  return { listed, reached: isWhole ? reached : masters.length > 0 ? paths : undefined };
}

/** With the contexts for which it is included. */
const textOfStep = ({ changeset, assumes }: Extract<ChangelogStep, { key: string }>): string =>
  textOfScript(changeset) +
  assumes.map((each) => (each.kind === 'open' ? each.key.replace(/:\d+:\d+$/, '') : '')).join('');

export function listedOf(step: ChangelogStep): Listed {
  const { file } = step;
  const { version } = conventionOf(file.name);
  const reruns = 'changeset' in step ? step.changeset.reruns : 'never';
  function parse(warnings: Problem[]): CypherScript[] {
    if ('problem' in step) throw new InputProblem(step.problem);
    const script = step.changeset.parse(warnings);
    return [{ ...script, content: step.changeset.content, assumes: [...step.assumes, ...script.assumes] }];
  }
  const named = 'changeset' in step ? step.changeset : undefined;
  return { path: file.name, file, convention: { role: 'plain', version, reruns }, named, parse };
}
