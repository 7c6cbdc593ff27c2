'use strict';

const HapiPlugin = require('@hapi/eslint-plugin');
const Typescript = require('typescript-eslint');


// A folder of src/ imports only those before it

const LAYERS = ['joi', 'model', 'hapi', 'routes', 'read', 'respond', 'dispatch', 'changes', 'openapi'];


module.exports = Typescript.config(
    { ignores: ['dist', '.build'] },
    HapiPlugin.configs.recommended,
    { languageOptions: { ecmaVersion: 2023, parserOptions: { requireConfigFile: false } } },       // lab parses with these options too
    {
        files: ['**/*.{ts,mts}'],
        extends: [Typescript.configs.recommended],
        rules: {
            'func-style': 'off',
            'no-redeclare': 'off',
            'no-shadow': 'off',
            'strict': 'off',
            '@typescript-eslint/no-shadow': 'error',
            '@typescript-eslint/explicit-function-return-type': 'error',
            '@typescript-eslint/no-non-null-assertion': 'error'
        }
    },
    {
        files: ['src/**/*.ts'],
        extends: [Typescript.configs.recommendedTypeChecked],
        languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
        rules: {
            'no-restricted-syntax': ['error', { selector: 'MemberExpression[property.name=/^_/]', message: 'A private member needs its reason and a test; see CONTRIBUTING.md.' }]
        }
    },
    { files: ['src/joi/*.ts'], rules: { 'no-restricted-syntax': 'off' } },
    LAYERS.map((layer, index) => ({
        files: [`src/${layer}/**/*.ts`],
        rules: {
            'no-restricted-imports': ['error', { patterns: ['../index', ...LAYERS.slice(index + 1).map((later) => `**/${later}/*`)] }]
        }
    }))
);
