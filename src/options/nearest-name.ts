/** The known name that was most likely meant, if any is close. */
export function nearestName(unknown: string, known: string[]): string | undefined {
  const typed = unknown.toLowerCase();
  const distanceTo = (name: string): number => editDistance(typed, name.toLowerCase());
  return known
    .filter((name) => distanceTo(name) <= name.length / 3 || name.toLowerCase().startsWith(typed))
    .toSorted((a, b) => distanceTo(a) - distanceTo(b))[0];
}

export function editDistance(from: string, to: string): number {
  let above = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let line = 0; line < from.length; line++) {
    const row = [line + 1];
    for (let column = 0; column < to.length; column++) {
      const replace = (above[column] ?? 0) + (from[line] === to[column] ? 0 : 1);
      row.push(Math.min(replace, (above[column + 1] ?? 0) + 1, (row[column] ?? 0) + 1));
    }
    above = row;
  }
  return above[to.length] ?? 0;
}
