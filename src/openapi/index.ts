export { check, update } from './contract';
export { diff } from './diff';
export { openapi } from './document';
export type { CheckOptions, ContractResult, Difference, OpenApiDocument, OpenApiOptions, UpdateOptions } from './types';
