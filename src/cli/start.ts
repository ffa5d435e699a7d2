#!/usr/bin/env node
/**
 * Starts the bundled command from the bytecode that the build has saved, as compiling it takes longer than most
 * proofs. Another version of Node rejects that bytecode, and compiles the source.
 */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

const filename = `${__dirname}/main.cjs`;
const cache = `${__dirname}/main.cache`;
const script = new Script(`(function (require, __dirname) {${readFileSync(filename, 'utf8')}\n})`, {
  filename,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});
if (process.env.VERIFY_ACTION_WRITE_CACHE)
  process.on('exit', () => writeFileSync(cache, script.createCachedData()));
// The engine of Node 20 optimises so early that this takes two fifths of a short run's work. Later ones lack the flag.
// It is set only now, since the saved bytecode is for the usual flags.
else if (process.versions.v8.startsWith('11.')) setFlagsFromString('--interrupt-budget=400000');
(script.runInThisContext() as (load: typeof require, folder: string) => void)(require, __dirname);
