import { spawnSync } from 'node:child_process';
import { expect } from 'vitest';
import { answersIn, goalsIn } from '../../support/smt.js';

/** In z3's own steps, so that the answers do not depend on the machine. */
const STEPS_PER_GOAL = 100_000;

export function askZ3(script) {
  const limited = script.replaceAll(
    /^\(check-sat\)$/gm,
    `(set-option :rlimit ${STEPS_PER_GOAL}) (check-sat) (set-option :rlimit 0)`,
  );
  const { stdout, error } = spawnSync('z3', ['-in', '-t:5000'], { input: limited, encoding: 'utf8' });
  if (error) throw new Error('these tests need `z3` on the path', { cause: error });
  expect(stdout).not.toMatch(/\(error|unsupported/);
  const answers = answersIn(stdout);
  expect([...answers.keys()]).toEqual(goalsIn(script));
  return answers;
}
