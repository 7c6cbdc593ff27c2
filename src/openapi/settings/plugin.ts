import { offers, offersInOrder, promised, ranked, type Recorded, tableOf } from './table';


const SOURCE: Recorded = { usual: [], weigh: offersInOrder };

const REFUSES: Recorded = { usual: false, weigh: ranked(false, true) };

const OFF: Recorded = { usual: false, weigh: promised(false) };


/** For each of `x-apiv.apis`. What registrations may have their own of is a list of them all. */
export const PLUGIN_OPTIONS = tableOf({

    // The operations and the version's life show these

    enabled: 'stated',
    prefix: 'stated',
    version: 'stated',
    basePath: 'stated',
    validVersions: 'stated',
    fallback: 'stated',
    changes: 'stated',
    previews: 'stated',
    deprecations: 'stated',
    versionTags: 'stated',
    descriptor: 'idle',

    // True in the document of that version, so that no other moves with it. Only the one that loses it has clients to tell.

    defaultVersion: { usual: false, weigh: (before) => (before ? 'breaking' : 'none') },

    versionHeader: SOURCE,
    header: 'stated',
    vendorName: SOURCE,
    acceptParameter: SOURCE,
    queryParameter: SOURCE,
    getVersion: { usual: [] },
    contentType: { usual: false },
    versionMatch: { usual: 'exact', weigh: promised('exact') },
    stripVersion: OFF,

    requireVersion: REFUSES,
    strict: REFUSES,
    passiveMode: { usual: false },
    invalidVersionErrorCode: { usual: [400] },

    redirect: { usual: false },
    responseHeader: { usual: false, weigh: promised(false) },
    spelling: { weigh: (before, after) => (before && after ? 'breaking' : 'safe') },        // Of the version, in that header
    reportVersions: OFF,
    vary: { usual: [], weigh: offers }
});
