import { InputError } from '../inputs/options.js';

const GENERAL_HELP = 'run as `verify-action migrate.act --kb app.kb`; `verify-action --help` has the rest';

export const usageError = (message: string, help = GENERAL_HELP): InputError =>
  new InputError({ message, help });

/** The build puts the package's version here. */
declare const PACKAGE_VERSION: string;

export const VERSION = PACKAGE_VERSION;
