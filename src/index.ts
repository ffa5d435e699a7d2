/** The library. It reads no files and prints nothing. Whatever is exported here is kept in every later release. */
export { apply } from './api/apply.js';
export { check } from './api/check.js';
export { implies } from './api/implies.js';
export { regress } from './api/regress.js';
export { sat } from './api/sat.js';
export { verify } from './api/verify.js';
export { InputError } from './inputs/options.js';
export type {
  ApplyOptions,
  CheckOptions,
  ImpliesOptions,
  InputFile,
  RegressOptions,
  SatOptions,
  VerifyOptions,
} from './inputs/options.js';
export type { GraphData } from './graph/format.js';
export type {
  ApplyReport,
  CheckReport,
  ImpliesReport,
  RegressReport,
  SatReport,
  VerifyReport,
} from './report/types.js';
