// Left to the scheduler, a server shares the client's core in some runs and not in others, which swamps what is measured

import { spawnSync } from 'node:child_process';


export const CLIENT_CORE = 0;
export const SERVER_CORE = 1;


/** Keeps a process and all its threads on one core. Returns false where there is no `taskset`. */
export function pin(pid: number | undefined, core: number): boolean {

    return spawnSync('taskset', ['--all-tasks', '--cpu-list', '--pid', String(core), String(pid)]).status === 0;
}
