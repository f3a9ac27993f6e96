import { runs } from './arguments.js';

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const rateOf = (rounds) => median(rounds.map(({ rate }) => rate));

export const statementsOf = (rounds) => median(rounds.map(({ statements }) => statements));

/** The median of the round-by-round ratios of two rates. */
export const ratio = (rounds, baseline) =>
  median(rounds.map(({ rate }, index) => rate / baseline[index].rate));

/** Runs `run` as often as `--runs` says, one after another, and gives the results. */
export async function repeat(run) {
  const results = [];
  while (results.length < runs) results.push(await run());
  return results;
}

/** Takes one `{ row: { column: figure } }` for each run, and prints each figure's median and range. */
export function printRuns(tables, corner) {
  const summary = {};
  for (const [row, columns] of Object.entries(tables[0])) {
    summary[row] = {};
    for (const column of Object.keys(columns)) {
      summary[row][column] = medianAndRange(tables.map((table) => table[row][column]));
    }
  }
  printTable(summary, corner);
}

/** Repeats a `run` that gives one table, and prints the result. */
export const measure = async (run, corner) => printRuns(await repeat(run), corner);

/** Prints `{ row: { column: cell } }` in Markdown, as docs/performance.md has it. */
export function printTable(rows, corner = '') {
  const columns = [...new Set(Object.values(rows).flatMap(Object.keys))];
  const lines = [
    [corner, ...columns],
    [corner, ...columns].map(() => '---'),
    ...Object.entries(rows).map(([row, cells]) => [row, ...columns.map((key) => cells[key] ?? '')]),
  ];
  for (const cells of lines) console.log(`| ${cells.join(' | ')} |`.replaceAll('  ', ' '));
  console.log();
}

export const formatted = (figure, decimals = 0) =>
  figure.toLocaleString('en', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });

function medianAndRange(figures) {
  const size = Math.abs(median(figures));
  const decimals = figures.every(Number.isInteger) || size >= 30 ? 0 : size < 3 ? 2 : 1;
  const [middle, low, high] = [median(figures), Math.min(...figures), Math.max(...figures)].map(
    (figure) => formatted(figure, decimals),
  );
  return low === high ? middle : `${middle} (${low} to ${high})`;
}
