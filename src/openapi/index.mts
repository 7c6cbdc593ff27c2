export { check, diff, openapi, update } from './index.js';
export type { CheckOptions, ContractResult, Difference, OpenApiDocument, OpenApiOptions, UpdateOptions } from './index.js';
