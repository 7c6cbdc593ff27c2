/**
 * An integer from 0, whose URL segment is `v2`, or a label, whose segment is the label as written.
 * `2` and `'v2'` are the same version.
 * @example 2, 'v1.1', 'beta', '2026-03-01'
 */
export type ApiVersion = number | string;
