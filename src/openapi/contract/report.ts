import type { ContractResult } from './types';


export interface Run {
    readonly command: string;

    /** The `update` command for the same module and folder. */
    readonly updateCommand: string;

    readonly result: ContractResult;
}

type Format = (run: Run) => string[];

type Found = ContractResult['differences'][number];


const MAX_MESSAGE = 400;

export const FORMATS = new Map<string, Format>([
    ['text', (run): string[] => [...run.result.differences.flatMap(asText), ...summary(run)]],
    ['json', ({ result }): string[] => [JSON.stringify(result, null, 2)]],
    ['github', (run): string[] => [...run.result.differences.map(asAnnotation), ...outdatedAnnotations(run), ...summary(run)]]
]);


function asText(found: Found): string[] {

    const { id, level, file, message, isAccepted } = found;
    const shown = message.length > MAX_MESSAGE ? `${message.slice(0, MAX_MESSAGE - 100)} … ${message.slice(-97)}` : message;

    return [`${level}${isAccepted && level !== 'safe' ? ', accepted' : ''} [${id}] ${placeOf(found)}`, `  --> ${file}`, `  ${shown}`, ''].map(printable);
}


function asAnnotation(found: Found): string {

    const { id, level, file, message, isAccepted } = found;
    return annotation(isAccepted ? 'notice' : 'error', file, `${level} [${id}] ${placeOf(found)}`, message);
}


function outdatedAnnotations({ command, updateCommand, result }: Run): string[] {

    const isAllThatIsWrong = command === 'check' && result.differences.every(({ isAccepted }) => isAccepted);
    return isAllThatIsWrong ? result.outdated.map((file) => annotation('error', file, 'Out of date', `Run: ${updateCommand}`)) : [];
}


function annotation(kind: string, file: string, title: string, message: string): string {

    const escape = (text: string, characters: RegExp): string => text.replace(characters, encodeURIComponent);
    return `::${kind} file=${escape(file, /[%\r\n:,]/g)},title=${escape(title, /[%\r\n:,]/g)}::${escape(message, /[%\r\n]/g)}`;
}


function summary({ command, updateCommand, result }: Run): string[] {

    const { ok, outdated, differences, operations, withoutResponseSchema } = result;
    const open = differences.filter(({ isAccepted }) => !isAccepted);
    const blind = `${withoutResponseSchema} of ${operations} operations ${withoutResponseSchema === 1 ? 'has' : 'have'} no response schema.`;
    const files = printable(outdated.join(', '));

    if (open.length) {
        return [
            `${open.length} ${open.length === 1 ? 'difference moves' : 'differences move'} a released version.${command === 'update' ? ' Nothing was written.' : ''} There are three ways out:`,
            '  1. Declare a change, in the plugin\'s `changes`, so that older versions keep their shape.',
            '  2. Add a version to `validVersions`, and make the edit a change of that version.',
            `  3. Accept it, if clients can bear it: ${updateCommand} ${differences.filter(({ level }) => level !== 'safe').map(({ id }) => `--accept ${id}`).join(' ')}`,
            '',
            blind
        ];
    }

    if (!outdated.length) {
        return ['The documents are up to date.', blind];
    }

    return [ok ? `Updated ${files}.` : `Out of date: ${files}. No client is harmed, so an update is all that is needed: ${updateCommand}`, blind];
}


function placeOf({ version, method, path }: Found): string {

    return `${version} ${method.toUpperCase()} ${path}`.trim();
}


// Text from a stored file must not move the cursor, or start a line of its own

function printable(text: string): string {

    return text.replace(/\p{Cc}/gu, encodeURIComponent);
}
