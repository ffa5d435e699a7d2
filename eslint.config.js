import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

const CORE = ['json-schemas', 'logic', 'language', 'graph', 'solver', 'cypher', 'verify', 'report', 'inputs'];
/** What each folder of src/ may import besides itself, and below, what the folders inside them may. */
const WINGS = {
  'json-schemas': [],
  logic: [],
  language: ['logic'],
  graph: ['logic', 'json-schemas'],
  solver: ['logic', 'graph'],
  cypher: ['logic', 'graph'],
  verify: ['logic', 'graph', 'solver', 'cypher'],
  report: ['logic', 'language', 'graph', 'cypher', 'verify'],
  inputs: CORE,
  deployment: CORE,
  neo4j: CORE,
  analysis: CORE,
  repair: [...CORE, 'deployment'],
  api: [...CORE, 'deployment', 'neo4j', 'analysis', 'repair'],
};
const PARTS = {
  cypher: {
    parse: [],
    emit: [],
    server: ['parse', 'emit'],
    run: ['parse', 'server'],
    translate: ['parse', 'server', 'run'],
  },
  analysis: { paths: [], queries: [], schemas: [] },
};

function forbidding(folder, siblings, allowed) {
  const forbidden = siblings.filter((other) => other !== folder && !allowed.includes(other));
  return {
    regex: `^(\\.\\./)+(${forbidden.join('|')})/`,
    message: 'Imports go one way; see docs/architecture.md.',
  };
}

const importsOf = (folder, patterns) => ({
  files: [`src/${folder}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      { patterns: [...patterns, { regex: '^node:', message: 'Only cli/ does I/O.' }] },
    ],
    'no-restricted-globals': ['error', 'process', 'console'],
  },
});

const layers = Object.entries(WINGS).flatMap(([wing, allowed]) => {
  const outer = forbidding(wing, [...Object.keys(WINGS), 'cli'], allowed);
  const parts = PARTS[wing] ?? {};
  return [
    importsOf(wing, [outer]),
    ...Object.entries(parts).map(([part, own]) =>
      importsOf(`${wing}/${part}`, [outer, forbidding(part, Object.keys(parts), own)]),
    ),
  ];
});

export default typescript.config(
  { ignores: ['dist'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { 'no-control-regex': 'off' } },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  layers,
);
