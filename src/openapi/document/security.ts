import type { RequestRoute, Server } from '@hapi/hapi';

import { authOf, scopesOf } from '../../hapi/settings';
import { compact, type Json, sortedBy, unlessEmpty } from '../json';
import type { OpenApiOptions } from '../types';
import { componentName } from './components';


// OpenAPI wants each scheme declared, and hapi cannot say how a strategy reads its credentials

const PLACEHOLDER = { type: 'apiKey', in: 'header', name: 'authorization', description: 'A placeholder. Describe this strategy in securitySchemes.', 'x-placeholder': true };


/** Operations' `security`, and the schemes that it names. */
export class Security {

    readonly #server: Server;
    readonly #schemes: Map<string, unknown>;

    constructor(server: Server, { securitySchemes = {} }: OpenApiOptions) {

        this.#server = server;
        this.#schemes = new Map(Object.entries(securitySchemes).map(([name, scheme]) => [componentName(name), scheme]));
    }

    get schemes(): Json {

        return Object.fromEntries(sortedBy(this.#schemes, ([name]) => name));
    }

    of(route: RequestRoute): Json {

        const auth = authOf(this.#server, route);
        if (!auth) {
            return {};
        }

        const rules = scopesOf(this.#server, route);
        const names = auth.strategies.map(componentName);
        const choices = rules.flatMap(({ required, selection }) => (selection.length ? selection.map((scope) => [...required, scope]) : [required]));

        names.forEach((name) => this.#schemes.set(name, this.#schemes.get(name) ?? PLACEHOLDER));

        return compact({
            security: [...names.flatMap((name) => (choices.length ? choices : [[]]).map((scopes) => ({ [name]: scopes }))), ...auth.mode === 'required' ? [] : [{}]],

            // OpenAPI cannot state a forbidden scope or an entity

            'x-access': unlessEmpty(rules.filter(({ forbidden, entity = 'any' }) => forbidden.length || entity !== 'any').map((rule) => compact({ ...rule })))
        });
    }
}
