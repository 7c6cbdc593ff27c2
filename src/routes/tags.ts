import type { Entry } from './entry';


/** For `versionTags`: of all the API's segments, leaves a route tagged with only the one in its own path. */
export function tag({ route, kind, original, belongsTo, api, version }: Entry): void {

    if (!api?.settings.versionTags || (kind !== 'versioned' && !original)) {
        return;
    }

    const { tags = [] } = route.settings;
    const others = [tags].flat().filter((name) => !api.versions.at(name));      // hapi also takes a lone string
    const hasSegment = version && belongsTo?.hasSegment !== false;

    // A new array, because an alias shares its original's

    route.settings.tags = hasSegment ? [...others, version.segment] : others;
}
