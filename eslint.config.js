import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import regexp from 'eslint-plugin-regexp';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import noCircles from './scripts/no-circles.js';

// A folder of source/ may import only from those listed before it. The three front ends stand side by side.
const stages = 'support options watch run output jobs program plain ask screen hooks components bundle'.split(' ');
const frontEnds = ['plain', 'ask', 'screen'];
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
          ...(frontEnds.includes(stage) ? frontEnds.filter((other) => other !== stage) : []).map((other) => ({
            regex: `^(\\.\\./)+${other}/`,
            message: `${stage}/ and ${other}/ both read jobs/, and know nothing of each other.`,
          })),
          ...(reactStages.includes(stage)
            ? []
            : [{ regex: '^(react|ink)($|/)', message: 'React belongs in hooks/ and components/.' }]),
        ],
      },
    ],
  },
}));

const PACKED_CODE = Object.entries({
  ':not(ExpressionStatement, ForStatement) > AssignmentExpression': 'Give the assignment a statement of its own.',
  'AssignmentExpression[left.type="ArrayPattern"]': 'Write one assignment for each name.',
  'VariableDeclarator[id.type="ArrayPattern"][init.type="ArrayExpression"]': 'Write one declaration for each name.',
  'ReturnStatement > UnaryExpression[operator="void"]': 'Write the call, and then the return.',
  ':matches(CallExpression, MemberExpression) > Literal[regex]': 'Give the pattern a name.',
}).map(([selector, message]) => ({ selector, message }));

export default defineConfig(
  { ignores: ['dist', 'coverage'] },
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
    plugins: { own: { rules: { 'no-circles': noCircles } }, regexp },
    rules: {
      'own/no-circles': 'error',
      // Patterns run on every line of any output, so none may backtrack without bound.
      'regexp/no-super-linear-backtracking': ['error', { report: 'potential' }],
      complexity: ['error', 25],
      'no-nested-ternary': 'error',
      'no-multi-assign': 'error',
      'no-return-assign': ['error', 'always'],
      'no-cond-assign': ['error', 'always'],
      'no-restricted-syntax': ['error', ...PACKED_CODE],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      // A bundled require() is evaluated on first use, which keeps these off the path to the first frame.
      '@typescript-eslint/no-require-imports': [
        'error',
        {
          allow: [
            '^(diff|ignore|picomatch/posix|smol-toml|string-width|unbash|node:(?:zlib|https?|dns|querystring)|@exodus/.*|@lydell/.*|@xterm/.*|#dist/.*)$',
          ],
        },
      ],
    },
  },
  oneWayImports,
);
