'use strict';

const HapiPlugin = require('@hapi/eslint-plugin');
const Typescript = require('typescript-eslint');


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
            'no-restricted-syntax': ['error', { selector: 'MemberExpression[property.name=/^_/]', message: 'Use only the public API of hapi.' }]
        }
    },
    {
        files: ['src/routes/**/*.ts'],
        rules: {
            'no-restricted-imports': ['error', { patterns: ['../request/*'] }]
        }
    }
);
