import javascript from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['**/target/'] },
  javascript.configs.recommended,
  { files: ['examples/**'], languageOptions: { globals: globals.node } },
  {
    files: ['solver-grpc/**'],
    languageOptions: { globals: globals.browser },
    // Users' text must never become markup.
    rules: { 'no-restricted-properties': ['error', ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({ property }))] },
  },
];
