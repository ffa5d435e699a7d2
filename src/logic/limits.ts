/** Input past these limits is refused. They are stated in docs/language.md. */
export const LIMITS = {
  /** Of a `.kb`, `.act` or Cypher file. */
  sourceBytes: 32 * 2 ** 20,
  /** Of XML, YAML, JSON or a program that has Cypher in it. */
  documentBytes: 4 * 2 ** 20,
  graphBytes: 256 * 2 ** 20,
  /** Open brackets and braces at any point of a file. */
  nesting: 256,
  importDepth: 256,
  /** The depth of a program's syntax tree, in which each `+` of a row counts. */
  programNesting: 1000,
  /** The expressions of a program that are followed, and the parts of the strings that they make. */
  programSteps: 20_000_000,
  /** The n of `atleast`, `atmost` and `exactly`. */
  count: 1e15,
  /** In one pattern. */
  atoms: 256,
  /** The patterns that one query stands for, if it uses unions. */
  unfoldedQueries: 1024,
  /** The characters and choices of a regular expression. */
  regexParts: 5000,
  /** `create` steps in one action. */
  createdNodes: 1000,
} as const;
