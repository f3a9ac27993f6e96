import { hasCode } from './client.error';
import type { FlowParts } from './flow-parts';
import { followLink, lookUpLink } from './follow-link';
import { forgetLink, hideLink, type Link } from './link';
import type { UnusedLink } from './link-verdict';
import { isWanted, planPageLoad, type PageLoadPlan } from './page-load';
import { refresh, refreshOrForget } from './refresh';

export interface PageLoadListener {
  /** The stored progress can be shown before the server has answered. */
  onReadyToShow(): void;
  /** This tab lacks the challenge of its link. */
  onChallengeMissing(reference: string): void;
}

/** Carries out the plan of a page load, and keeps the link that opened the page until that is used. */
export class PageLoader {
  readonly #parts: FlowParts;
  readonly #listener: PageLoadListener;
  #unusedLink: UnusedLink | undefined;

  constructor(parts: FlowParts, listener: PageLoadListener) {
    this.#parts = parts;
    this.#listener = listener;
  }

  get unusedLink(): UnusedLink | undefined {
    return this.#unusedLink;
  }

  async load(link: Link | undefined, signal: AbortSignal): Promise<void> {
    const { action, showAtOnce } = await this.#planWithLookUp(link, signal);
    if (showAtOnce) this.#listener.onReadyToShow();
    switch (action.type) {
      case 'wait':
        return;
      case 'hide':
        return this.#parts.store.hide();
      case 'refresh':
        return refresh(this.#parts, signal);
      case 'refresh or forget':
        return refreshOrForget(this.#parts, signal);
      case 'follow link':
        return this.#follow(action.link, signal);
    }
  }

  dismissLink(): void {
    this.#unusedLink = undefined;
    forgetLink();
  }

  async #planWithLookUp(link: Link | undefined, signal: AbortSignal): Promise<PageLoadPlan> {
    let plan = await this.#plan(link);
    this.#unusedLink = link && { reference: link.reference, code: link.code };
    if (plan.lookUp) {
      this.#listener.onChallengeMissing(plan.lookUp);
      const result = await lookUpLink(this.#parts, plan.lookUp, signal);
      if (result === 'continued') plan = await this.#plan(link);
      else this.#unusedLink = { ...this.#unusedLink, ...result };
    }
    const isFollowed = plan.action.type === 'follow link';
    if (isFollowed && link?.code) this.#unusedLink = undefined;
    // Any other link stays in the address bar, for a mail app's "open in browser".
    if (link && (isFollowed || !link.code)) hideLink();
    return plan;
  }

  async #plan(link: Link | undefined): Promise<PageLoadPlan> {
    const { challenge } = this.#parts;
    await challenge.read((stored) => isWanted(stored, link, Date.now()));
    const { progress, page } = challenge;
    const plan = planPageLoad({ progress, link, page, now: Date.now() });
    challenge.email = plan.email;
    return plan;
  }

  async #follow(link: Link, signal: AbortSignal): Promise<void> {
    try {
      await followLink(this.#parts, link, signal);
    } catch (error) {
      // A long code that was cut short looks whole.
      if (hasCode(error, 'otp_malformed')) {
        this.#unusedLink = { reference: link.reference };
        return;
      }
      // Another tab may have been quicker, and its proof be on the way.
      if (hasCode(error, 'already_verified')) this.#unusedLink = { ...link, problem: 'used' };
      throw error;
    } finally {
      // An interrupted flow leaves the link for the next one.
      if (!signal.aborted) forgetLink();
    }
  }
}
