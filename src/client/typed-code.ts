/** A code as it was typed, without its spaces, dashes and invisible characters. */
export function withoutSeparators(typed: string): string {
  return typed.normalize('NFKC').replace(/[\s\p{Pd}\p{Cf}]/gu, '');
}

/** The code in a text such as "Your code is 862 331.", if exactly one run of digits has its length. */
export function findCode(text: string, length: number | undefined): string | undefined {
  const runs = [/\p{Nd}+/gu, /\p{Nd}[\p{Nd}\s\p{Pd}\p{Cf}]*/gu]
    .map((run) =>
      (text.match(run) ?? []).map(withoutSeparators).filter((digits) => digits.length === length),
    )
    .find((found) => found.length > 0);
  return runs?.length === 1 ? runs[0] : undefined;
}
