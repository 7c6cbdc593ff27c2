// The formats of the report

import { subjectOf } from '../diff/words';
import { draftsOf } from './drafts';
import { type Edit, editsOf, holderOf } from './edits';
import { type Found, isOpen, unversioned } from './found';
import { relativeField } from './guesses';
import { distinct, groupsOf } from './lists';
import { notesOf, type Run, summaryOf } from './summary';
import { counted, listed, placeOf, printable } from './words';


export type Format = (run: Run) => string[];


const COLUMNS = 120;
const MAX_MESSAGE = 400;
const MAX_OPERATION_LINES = 10;
const MAX_FREE_EDITS = 10;

export const FORMATS = new Map<string, Format>([['text', asText], ['json', asJson], ['github', asAnnotations]]);


function asText(run: Run): string[] {

    const edits = editsOf(run.outcome.differences);
    const hidden = new Set(edits.filter(isFree).slice(MAX_FREE_EDITS));
    const shown = edits.filter((edit) => !hidden.has(edit));

    // The more edits there are, the less room each has for its operations

    const room = Math.ceil(MAX_OPERATION_LINES / shown.length);

    const blocks = shown.flatMap((edit) => [
        titleOf(edit),
        `  --> ${listed(filesOf(edit), 3)}`,
        ...[...messagesOf(edit), ...operationLines(edit, room)].map((line) => `  ${line}`),
        ''
    ]);

    const more = hidden.size ? [`And ${counted(hidden.size, 'more safe edit')}, which --format json lists.`, ''] : [];
    return [...blocks, ...more, ...summaryOf(run, edits)].map(printable);
}


function asJson(run: Run): string[] {

    const { outcome } = run;
    const edits = editsOf(outcome.differences).map((edit) => ({ id: edit.id, differences: edit.differences.map(({ id }) => id) }));
    const drafts = draftsOf(outcome).map((lines) => lines.join('\n'));

    return [JSON.stringify({ ...outcome.result, edits, drafts, notes: notesOf(run) }, null, 2)];
}


function asAnnotations(run: Run): string[] {

    const edits = editsOf(run.outcome.differences);

    const annotations = edits.map((edit) => {

        const { differences } = edit;
        const message = [...messagesOf(edit), ...operationLines(edit, MAX_OPERATION_LINES)].join('\n');

        return annotation(differences.some(isOpen) ? 'error' : 'notice', differences[0].of.file, titleOf(edit), message);
    });

    return [...annotations, ...outdatedAnnotations(run), ...summaryOf(run, edits)].map(printable);
}


function outdatedAnnotations({ command, updateCommand, outcome: { differences, result } }: Run): string[] {

    const isAllThatIsWrong = command === 'check' && !differences.some(isOpen);
    const files = isAllThatIsWrong ? result.outdated : [];

    return files.map((file) => annotation('error', file, 'Out of date', `Run: ${updateCommand}`));
}


function annotation(kind: string, file: string, title: string, message: string): string {

    const property = (text: string): string => text.replace(/[%\r\n:,]/g, encodeURIComponent);
    const data = message.replace(/[%\r\n]/g, encodeURIComponent);

    return `::${kind} file=${property(file)},title=${property(title)}::${data}`;
}


function isFree({ differences }: Edit): boolean {

    return differences.every(({ standing }) => standing === 'free');
}


function titleOf(edit: Edit): string {

    const [worst] = edit.differences;
    const isAccepted = !isFree(edit) && !edit.differences.some(isOpen);

    return `${worst.level}${isAccepted ? ', accepted' : ''} [${edit.id}] ${whereOf(edit)}`;
}


function whereOf(edit: Edit): string {

    const versions = distinct(edit.differences.map(({ of }) => of.version));
    const operations = operationsOf(edit);

    if (operations.length > 1) {
        return `${versions.join(', ')}: ${operations.length} operations`;
    }

    return versions.length > 1 ? [versions.join(', '), ...operations].join(' ') : placeOf(edit.differences[0]);
}


function filesOf({ differences }: Edit): string[] {

    return distinct(differences.map(({ of }) => of.file));
}


function operationsOf({ differences }: Edit): string[] {

    const inOperations = differences.filter(({ method }) => method);
    return distinct(inOperations.map((found) => `${found.method.toUpperCase()} ${unversioned(found)}`));
}


// What is said of several parts, such as a request and a response, is said once, with each thing that it does to clients

function messagesOf({ differences }: Edit): string[] {

    const groups = groupsOf(differences, statementOf);
    const areAlike = groups.every((group) => group.every(({ message }) => message === group[0].message));

    return groups.map((group) => {

        const outcomes = distinct(group.flatMap(({ outcome }) => outcome || []));
        return shortened(areAlike ? group[0].message : [statementOf(group[0]), ...outcomes].join(' '));
    });
}


function statementOf(found: Found): string {

    const { source, field, subject, text } = found;
    const holder = holderOf(found);

    if (holder !== undefined) {
        return `${subjectOf(`The schema "${holder}"`, relativeField(found))} ${text}.`;
    }

    const key = field.findLastIndex((step) => typeof step === 'string');
    const isInBody = key >= 0 && (source === 'payload' || source === 'response');

    return `${isInBody ? subjectOf('A body', field.slice(key)) : subject} ${text}.`;
}


function shortened(message: string): string {

    return message.length > MAX_MESSAGE ? `${message.slice(0, MAX_MESSAGE - 100)} … ${message.slice(-97)}` : message;
}


// An only operation is in the title

function operationLines(edit: Edit, room: number): string[] {

    const operations = operationsOf(edit);
    const lines = groupsOf(operations.length > 1 ? operations : [], lineCounter()).slice(0, room);
    const left = operations.length - lines.flat().length;

    return lines.map((line, index) => {

        const end = index < lines.length - 1 ? ',' : left ? ` and ${left} more` : '';
        return `${index ? '  ' : 'In'} ${line.join(', ')}${end}`;
    });
}


// Gives each word, in turn, the number of its line

function lineCounter(): (word: string) => number {

    const width = COLUMNS - '  In  and 9999 more'.length;
    let line = 0;
    let used = 0;

    return (word) => {

        used += word.length + 2;

        if (used > width) {
            ++line;
            used = word.length + 2;
        }

        return line;
    };
}
