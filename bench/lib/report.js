import { runs } from './arguments.js';

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const rateOf = (rounds) => median(rounds.map(({ rate }) => rate));

/** The median of the round-by-round ratios of two rates. */
export const ratio = (rounds, baseline) =>
  median(rounds.map(({ rate }, index) => rate / baseline[index].rate));

/** Repeats `run`, which gives `{ row: { column: figure } }`, and prints each figure's median and range. */
export async function measure(run) {
  const tables = [];
  while (tables.length < runs) tables.push(await run());
  const summary = {};
  for (const [row, columns] of Object.entries(tables[0])) {
    summary[row] = {};
    for (const column of Object.keys(columns)) {
      summary[row][column] = medianAndRange(tables.map((table) => table[row][column]));
    }
  }
  console.table(summary);
}

function medianAndRange(figures) {
  const middle = median(figures);
  const decimals = middle < 3 ? 2 : middle < 30 ? 1 : 0;
  const [low, high] = [Math.min(...figures), Math.max(...figures)];
  return `${middle.toFixed(decimals)} (${low.toFixed(decimals)} to ${high.toFixed(decimals)})`;
}
