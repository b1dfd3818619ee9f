import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';
import importRules from './scripts/import-rules.js';

/** A folder of src/ imports only from the layers before its own. */
const LAYERS = [
  ['messages', 'columns'],
  ['maths'],
  ['model', 'store'],
  ['quality'],
  ['learners', 'structure'],
  ['answers'],
  ['engine'],
  ['formats'],
  ['service', 'evaluation', 'library.ts'],
  ['kafka', 'embedded'],
  ['server'],
  ['dashboard'],
  ['cli', 'index.ts'],
];
const PURE = [
  'messages',
  'columns',
  'maths',
  'model',
  'quality',
  'learners',
  'structure',
  'answers',
  'engine',
].map((folder) => `src/${folder}/**`);
/** These two load TensorFlow.js itself. */
const LOADERS = ['src/model/tf.ts', 'src/model/backend.ts'];
const KAFKAJS = { regex: '^kafkajs', message: 'Only kafka/ imports kafkajs.' };
const NODE = { regex: '^node:(?!util$)', message: 'No I/O here.' };

export default defineConfig(
  { ignores: ['dist', '.cache'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { files: ['scripts/**'], languageOptions: { globals: { process: 'readonly', console: 'readonly' } } },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  {
    files: ['src/**/*.{ts,tsx}', 'benchmarks/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    plugins: { imports: importRules },
    rules: { 'imports/one-way': ['error', LAYERS], 'imports/no-cycle': 'error' },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    ignores: ['src/kafka/**'],
    rules: { 'no-restricted-imports': ['error', { patterns: [KAFKAJS] }] },
  },
  {
    files: PURE,
    ignores: LOADERS,
    rules: {
      'no-restricted-imports': ['error', { patterns: [KAFKAJS, NODE] }],
      'no-restricted-globals': ['error', 'Date', 'performance', 'setTimeout', 'process'],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
);
