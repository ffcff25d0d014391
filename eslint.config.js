import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

// A folder of source/ may import only from those listed before it.
const stages = 'support options watch run output plain view session hooks components bundle'.split(' ');
const reactStages = ['hooks', 'components'];

const oneWayImports = stages.map((stage, index) => ({
  files: [`source/${stage}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          ...stages.slice(index + 1).map((later) => ({
            regex: `^(\\.\\./)+${later}/`,
            message: `Imports run one way: ${stage}/ comes before ${later}/.`,
          })),
          ...(reactStages.includes(stage)
            ? []
            : [{ regex: '^(react|ink)($|/)', message: 'React belongs in hooks/ and components/.' }]),
        ],
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    // Control characters are this program's subject.
    rules: { 'no-control-regex': 'off' },
  },
  {
    files: ['cli.tsx', 'source/**/*.{ts,tsx}'],
    extends: [typescript.configs.strictTypeChecked, reactHooks.configs.flat.recommended],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      // A bundled require() is evaluated on first use, which keeps these off the path to the first frame.
      '@typescript-eslint/no-require-imports': [
        'error',
        { allow: ['^(diff|ignore|picomatch/posix|smol-toml|string-width|node:zlib|@parcel/watcher|@lydell/.*)$'] },
      ],
    },
  },
  oneWayImports,
);
