import { dirname, relative, resolve, sep } from 'node:path';
import js from '@eslint/js';
import prettier from 'eslint-config-prettier';
import vue from 'eslint-plugin-vue';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const BASE = ['solver/errors.ts', 'solver/linalg/'];
const MESH = [...BASE, 'solver/mesh/'];
const OUTPUTS = ['solver/run/outputs.ts', 'solver/run/events.ts'];
const FEM = [...MESH, ...OUTPUTS, 'solver/formula/', 'solver/fem/'];

/** What each folder may import besides itself. The first folder that holds a file counts. */
const LAYERS = {
  'solver/linalg/': BASE,
  'solver/formula/': BASE,
  'solver/mesh/': BASE,
  'solver/geometry/': [...MESH, 'solver/formula/'],
  'solver/formats/': [...MESH, 'solver/geometry/'],
  'solver/run/': [...MESH, 'solver/formula/', 'solver/geometry/', 'solver/formats/'],
  'solver/post/': [...MESH, 'solver/formula/', 'solver/run/events.ts'],
  'solver/fem/': FEM,
  'solver/stepping/': FEM,
  'solver/models/': [...FEM, 'solver/stepping/', 'solver/run/', 'solver/geometry/'],
  'solver/': [],
  'main/': [...MESH, 'solver/formats/', 'solver/geometry/', 'solver/run/', 'solver/post/'],
  'renderer/': ['main/api/contract.ts', 'main/api/shared/'],
};

const layers = {
  create(context) {
    const fromRoot = (path) => relative(import.meta.dirname, path).replaceAll(sep, '/');
    const file = fromRoot(context.filename);
    const layer = Object.keys(LAYERS).find((folder) => file.startsWith(folder));
    const mayImport = (source) => {
      if (source === 'electron') return file.startsWith('main/electron/');
      if (source.startsWith('node:')) return layer !== 'renderer/';
      if (!source.startsWith('.')) return source !== 'lamella';
      const target = fromRoot(resolve(dirname(context.filename), source));
      return [layer, ...LAYERS[layer]].some((allowed) => target.startsWith(allowed));
    };
    const check = ({ source }) => {
      if (!layer || typeof source?.value !== 'string' || mayImport(source.value)) return;
      context.report({
        node: source,
        message: `${layer} may not import this. Imports run one way.`,
      });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};

export default defineConfig(
  { ignores: ['dist', 'release', 'test-results'] },
  js.configs.recommended,
  typescript.configs.strict,
  vue.configs['flat/recommended'],
  prettier,
  {
    languageOptions: { globals: globals.node },
    plugins: { lamella: { rules: { layers } } },
    rules: {
      'lamella/layers': 'error',
      'max-lines': ['error', 400],
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  { files: ['renderer/**'], languageOptions: { globals: globals.browser } },
  { files: ['**/*.vue'], languageOptions: { parserOptions: { parser: typescript.parser } } },
  {
    files: ['{main,renderer,solver}/**/*.{ts,cts,vue}'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
);
