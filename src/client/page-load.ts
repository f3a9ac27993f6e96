import type { Page } from './flow.types';
import type { Link } from './link';
import { isFor, isUsable, phaseOf, type Progress } from './progress';

/** What a page knows when it loads, before it has asked the server anything. */
export interface PageLoad {
  progress?: Progress;
  /** The emailed link that opened the page. */
  link?: Link;
  /** Undefined outside the element. */
  page?: Page;
  now: number;
}

export type PageLoadAction =
  /** Wait for the person. */
  | { type: 'wait' }
  /** Keep the progress in storage, but show none of it. */
  | { type: 'hide' }
  /** Return to the link's challenge, and verify with the link's code if it has one. */
  | { type: 'follow link'; link: Link }
  /** Ask the server what has happened since. If the challenge has ended, say why. */
  | { type: 'refresh' }
  /** Ask the server too, but if the challenge has ended, forget it and its address in silence. */
  | { type: 'refresh or forget' };

export interface PageLoadPlan {
  action: PageLoadAction;
  /** The address to show. */
  email: string;
  /** Show the stored progress without waiting for the server. */
  showAtOnce?: boolean;
  /** The reference of a link whose challenge this tab lacks. The other tabs and the server are asked for it first. */
  lookUp?: string;
}

/** Decides what a page load does. */
export function planPageLoad(load: PageLoad): PageLoadPlan {
  const { progress, link, now } = load;
  // Anyone can make a link, so one with another reference must cost this challenge no attempt.
  if (!link || !progress || progress.reference !== link.reference) {
    return { ...planWithoutLink(load), lookUp: link?.reference };
  }
  return {
    action: { type: 'follow link', link },
    email: progress.email,
    showAtOnce: canShowAtOnce(progress, now),
  };
}

function planWithoutLink({ progress, page, now }: PageLoad): PageLoadPlan {
  if (!progress) return { action: { type: 'wait' }, email: '' };
  // Hidden and not deleted, because a page may set its `email` only once it has fetched the user.
  if (progress.pageEmail && page?.email === '') return { action: { type: 'hide' }, email: '' };
  // The device's clock may be wrong, so only the server ends a challenge.
  if (now >= progress.endsAt) return { action: { type: 'refresh or forget' }, email: '' };

  const { email } = progress;
  switch (phaseOf(progress)) {
    case 'set aside':
      return { action: { type: 'wait' }, email };
    case 'verified':
      // If the proof is spent, whoever sees this page now may be the next person.
      return { action: { type: 'refresh or forget' }, email };
    default:
      return { action: { type: 'refresh' }, email, showAtOnce: canShowAtOnce(progress, now) };
  }
}

// Only the server knows whether a proof is spent, or whether a code that looks expired was used elsewhere.
function canShowAtOnce({ proof, expiresAt }: Progress, now: number): boolean {
  return !proof && now < expiresAt;
}

/** Whether a page load wants this progress. A tab takes the one that all tabs share only if it does not want its own. */
export function isWanted(progress: Progress, link: Link | undefined, now: number): boolean {
  if (link?.reference) return progress.reference === link.reference;
  return phaseOf(progress) !== 'set aside' && isUsable(progress, now);
}

/** Whether progress was made while the page named another person. */
export function isForeign(progress: Progress, page: Page | undefined): boolean {
  return !!page?.email && page.email !== progress.pageEmail && !isFor(progress, page.email);
}
