import type { Command } from '../command.js';
import { applyCommand } from './apply.js';
import { checkCommand } from './check.js';
import { compileCommand } from './compile.js';
import { completionCommand } from './completion.js';
import { exportCommand } from './export.js';
import { impliesCommand } from './implies.js';
import { inferCommand } from './infer.js';
import { initCommand } from './init.js';
import { lintCommand } from './lint.js';
import { pathsCommand } from './paths.js';
import { preflightCommand } from './preflight.js';
import { pullCommand } from './pull.js';
import { queryCommand } from './query.js';
import { regressCommand } from './regress.js';
import { replayCommand } from './replay.js';
import { satCommand } from './sat.js';
import { schemaCommand } from './schema.js';
import { translateCommand } from './translate.js';
import { verifyCommand } from './verify.js';

export const COMMANDS: readonly Command[] = [
  verifyCommand,
  initCommand,
  inferCommand,
  satCommand,
  impliesCommand,
  lintCommand,
  pathsCommand,
  schemaCommand,
  queryCommand,
  checkCommand,
  applyCommand,
  regressCommand,
  translateCommand,
  exportCommand,
  pullCommand,
  preflightCommand,
  compileCommand,
  replayCommand,
  completionCommand(() => COMMANDS),
];
