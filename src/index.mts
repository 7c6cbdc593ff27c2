// Without this, an ES module's default import would be the whole CommonJS exports object

export { plugin as default, plugin } from './index.js';
export type { ApiVersion, ApiVersionChange, ApiVersionPluginOptions, ApiVersionRefs, ApiVersionRouteOptions, ApiVersionState, VersionedRoute } from './index.js';
