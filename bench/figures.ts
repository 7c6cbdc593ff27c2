export function quantile(values: readonly number[], share: number): number {

    return values.toSorted((a, b) => a - b)[Math.round((values.length - 1) * share)] ?? NaN;
}


export function median(values: readonly number[], digits = 1): string {

    return quantile(values, 0.5).toFixed(digits);
}


/** The median of the ratios of samples taken side by side, with the quartiles as its spread. */
export function ratio(ours: readonly number[] = [], theirs: readonly number[] = []): string {

    const ratios = ours.map((value, index) => value / Number(theirs[index]));
    return `${median(ratios, 2)} (${quantile(ratios, 0.25).toFixed(2)} to ${quantile(ratios, 0.75).toFixed(2)})`;
}


export function heading(title: string, ...columns: string[]): void {

    console.log(`\n${title}\n`);
    row(...columns);
    row(...columns.map(() => '---'));
}


export function row(...cells: (string | number)[]): void {

    console.log(`| ${cells.join(' | ')} |`);
}
