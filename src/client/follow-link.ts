import type { Issued } from './api';
import { hasCode, throwIfAborted } from './client.error';
import type { FlowParts } from './flow-parts';
import type { Link } from './link';
import { judgeLookUp, type UnusedLink } from './link-verdict';
import { refresh } from './refresh';
import { submitCode } from './submit-code';

/** Returns to the challenge of a link, and verifies with its code unless that is missing. */
export async function followLink(
  parts: FlowParts,
  { reference = '', code }: Link,
  signal: AbortSignal,
): Promise<void> {
  const { challenge } = parts;
  await challenge.update({ setAside: false });
  if (challenge.progress?.proof) return refresh(parts, signal);
  // The cookie may by now hold another challenge's token, and that one must lose no attempt.
  await challenge.readStatus(signal).catch(async (error: unknown) => {
    const isLost = hasCode(error, 'token_invalid');
    if (!isLost || (await lookUpLink(parts, reference, signal)) !== 'continued') throw error;
  });
  if (code) await submitCode(parts, code, signal, 'link');
  await challenge.bindToPage();
}

/**
 * Asks the server for the signed-in user's challenge with a link's reference, and continues with it
 * if that is of use. Otherwise it returns what is known of the link.
 */
export async function lookUpLink(
  { api, store, challenge, options: { purpose } }: FlowParts,
  reference: string,
  signal: AbortSignal,
): Promise<UnusedLink | 'continued'> {
  let issued: Issued;
  try {
    issued = await api.lookUp(reference, purpose, signal);
  } catch (error) {
    // A failure is no error: nobody may be signed in, or the purpose may not be for signed-in users.
    throwIfAborted(signal);
    const problem = await store.past.endingOf(reference);
    return { problem, needsSignIn: hasCode(error, 'sign_in_required') };
  }

  const found = issued.challenge;
  const { progress, page } = challenge;
  const verdict = judgeLookUp({ found, progress, page, now: Date.now() });
  if (verdict === 'continue') {
    await challenge.open(issued);
    return 'continued';
  }
  if (progress && !issued.token) {
    // The look-up has replaced the cookie's token, and only the server can put this tab's back.
    await api.lookUp(progress.reference, purpose, signal).catch(() => undefined);
    throwIfAborted(signal);
  }
  return { problem: verdict, verifiedEmail: verdict === 'used' ? found.email : undefined };
}
