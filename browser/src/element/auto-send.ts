import type { VerificationFlowState } from '../../../src/client/internal';

export interface AutoSendPage {
  autoSend: boolean;
  email: string;
  /** The page was opened from an emailed link. */
  isFromLink: boolean;
  /** The page has set `token`, so its own route has sent the email. */
  hasToken: boolean;
  /** `auto-send` has already sent or skipped for this purpose and address. */
  hadTurn: boolean;
}

/**
 * What `auto-send` does once the flow has restored its state. Each purpose and address gets one turn:
 * `send` and `skip` use it, and `wait` keeps it.
 */
export function decideAutoSend(
  page: AutoSendPage,
  { step, busy, verifiedElsewhere, expiresAt = 0 }: VerificationFlowState,
  now: number,
): 'send' | 'skip' | 'wait' {
  if (!page.autoSend || !page.email) return 'wait';
  // The person has acted, or a newer restore is under way.
  if (busy) return 'wait';
  // Mail scanners open links too, so a link must never send an email.
  if (page.hadTurn || page.isFromLink || page.hasToken) return 'skip';
  const hasLiveCode = now < expiresAt;
  return step === 'done' || verifiedElsewhere || hasLiveCode ? 'skip' : 'send';
}
