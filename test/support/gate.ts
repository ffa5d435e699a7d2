// Calls the gate on a project that is held in memory. Scripts are in the folder `m`, and the constraints in `k.kb`.
import { posix } from 'node:path';
import { gate } from '../../src/api/gate.js';
import { InputError } from '../../src/index.js';
import { kbFile, valid } from './library.js';

function treeOf(files) {
  const paths = Object.keys(files).map((name) => posix.join('m', name));
  const contents = Object.values(files);
  return {
    file: (name) => (paths.includes(name) ? { name, content: contents[paths.indexOf(name)] } : undefined),
    filesIn: (folder) => paths.filter((path) => folder === '.' || path.startsWith(`${folder}/`)),
    foldersUpFrom: function up(folder) {
      return folder === '.' ? ['.'] : [folder, ...up(posix.dirname(folder))];
    },
  };
}

/** A name that starts with `../` is beside the folder. `base` has the `kb` and the `files` of an earlier commit, and `baseline` is the text of one. */
export async function runGate(files, kb, { base, baseline, update = false, post, ...options } = {}) {
  const stored = new Map(
    Object.entries(files).map(([name, content]) => [`m/${name}`, { name: `m/${name}`, content }]),
  );
  const earlier = (path) => {
    const content = base.files?.[path.slice(2)];
    return content === stored.get(path)?.content ? 'same' : content && { name: `main:${path}`, content };
  };
  const outcome = await gate({
    scripts: [{ path: 'm', found: [...stored.keys()].filter((path) => !path.startsWith('m/../')) }],
    read(path) {
      if (stored.has(path)) return stored.get(path);
      throw new InputError({ message: `cannot read \`${path}\`` });
    },
    tree: treeOf(files),
    kb: kbFile(kb),
    post: post && kbFile(post, 'post.kb'),
    base: base && {
      ref: 'main',
      kb: kbFile(base.kb ?? kb, 'main:k.kb'),
      earlier,
      tree: treeOf(base.files ?? {}),
    },
    baseline:
      ((update || baseline !== undefined) && {
        file: baseline && { name: 'baseline.json', content: baseline },
        pathOf: (path) => path,
        update,
      }) ||
      undefined,
    ...options,
  });
  return { ...valid(outcome.report, 'verify'), baseline: outcome.baseline, errors: outcome.errors };
}

/** Each result as `action constraint verdict`. */
export const outline = async (report) =>
  (await report).results.map(({ action, constraint, verdict }) => `${action} ${constraint} ${verdict}`);

export const warningsOf = async (report) => (await report).warnings.map(({ message }) => message);
