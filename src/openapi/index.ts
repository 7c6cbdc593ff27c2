export { check, update } from './contract';
export { diff } from './diff';
export { openapi } from './document';
export type { CheckOptions, ContractResult, UpdateOptions } from './contract/types';
export type { Difference, OpenApiDocument, OpenApiOptions } from './types';
