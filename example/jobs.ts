import type { Server } from '@hapi/hapi';

import * as Schemas from './schemas';


export function addJobs(server: Server): void {

    const jobs: object[] = [];

    server.route<{ Payload: object }>({
        method: 'POST',
        path: '/jobs',
        options: {
            description: 'Add a job',
            validate: { payload: Schemas.NewJob },
            response: { status: { 201: Schemas.Job }, modify: true }
        },
        handler(request, h): object {

            const job = { id: jobs.length + 1, ...request.payload };

            jobs.push(job);
            return h.response(job).code(201);
        }
    });
}
