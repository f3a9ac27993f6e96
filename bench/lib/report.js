export function quantile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.round((values.length - 1) * share)];
}

export const median = (values) => quantile(values, 0.5);

/** The median of the round-by-round ratios, with the lowest and highest. */
export function ratio(rounds, baseline) {
  const ratios = rounds.map(({ rate }, index) => rate / baseline[index].rate);
  const [low, middle, high] = [0, 0.5, 1].map((share) => quantile(ratios, share).toFixed(2));
  return `${middle} (${low} to ${high})`;
}

export function summary(rounds) {
  const latencies = rounds.flatMap((round) => round.latencies);
  return {
    'flows/s': Math.round(median(rounds.map(({ rate }) => rate))),
    'p50 ms': Number(median(latencies).toFixed(1)),
    'p99 ms': Number(quantile(latencies, 0.99).toFixed(1)),
    'SQL/flow': Number(median(rounds.map(({ statements }) => statements)).toFixed(2)),
    'peak MB': Math.round(rounds.at(-1).peakRssMb),
  };
}
