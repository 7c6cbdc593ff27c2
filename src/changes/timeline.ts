import { Branches } from '../joi/branches';
import type { Schema } from '../joi/schema';
import type { Change, Conversion } from '../model/changes';
import { History } from './history';
import { Summaries } from './summaries';
import { toJson } from './values';


interface Removal {
    readonly change: Change;
    readonly name: string;
    readonly removed: Schema;
}


/** An API's changes, and what is worked out from them once for all its routes. */
export class Timeline {

    readonly changes: readonly Change[];
    readonly summaries: Summaries;

    /** The fields that resources have lost, oldest first. */
    readonly removals: readonly Removal[];

    readonly #resources: Set<string | undefined>;
    readonly #request: { history: History; branches: Branches };
    readonly #response: { history: History; branches: Branches };

    constructor(changes: readonly Change[], summaries = new Summaries()) {

        this.changes = changes;
        this.summaries = summaries;
        this.removals = changes.flatMap(({ conversions }) => removalsOf(conversions.resource));
        this.#resources = new Set(changes.map(({ resource }) => resource?.name));

        // A handler may return a removed field, which no newer schema names

        const removed = new Set(this.removals.map(({ name }) => name));

        this.#request = { history: new History(changes, summaries, true), branches: new Branches(new Set(), (value) => value) };
        this.#response = { history: new History(changes, summaries, false), branches: new Branches(removed, toJson) };
    }

    side(isRequest: boolean): { history: History; branches: Branches } {

        return isRequest ? this.#request : this.#response;
    }

    /** Whether a resource that has changes stands in a schema. */
    touches(schema: Schema): boolean {

        return [...this.summaries.of(schema).resources].some((name) => this.#resources.has(name));
    }
}


export function removalsOf(conversion: Conversion | undefined): Removal[] {

    return conversion?.fields.flatMap(({ name, removed }) => (removed ? { change: conversion.change, name, removed } : [])) ?? [];
}
