/** The app's own transaction, as `consumeProof` got it. Only the store that can join it knows its type. */
export interface AppTransaction {
  manager?: object;
  session?: object;
}

const KINDS = { manager: 'SQL', session: 'MongoDB' } as const;

/** Throws if the app has given a transaction that this store cannot join, which a rollback would not undo. */
export function requireJoinable(
  transaction: AppTransaction,
  store: 'SQL' | 'MongoDB' | 'Redis',
): void {
  for (const field of ['manager', 'session'] as const) {
    if (!transaction[field] || KINDS[field] === store) continue;
    throw new Error(
      `EmailVerificationModule: consumeProof({ ${field} }) cannot join a ${KINDS[field]} transaction, because "database" is ${store}. Leave ${field} out, or use @RequireVerifiedEmail, which gives the proof back if your handler throws.`,
    );
  }
}
