import { browser } from './browser-globals';
import type { VerificationFlowState } from './flow.types';

export type LinkCode = NonNullable<VerificationFlowState['linkCode']>;

const STATE_KEY = 'emailVerificationLink';
// The whole fragment, or a parameter inside a hash router's fragment.
const PARAMETER = /(#|#.*?[?&])email-verification=([^&]*)(&?)/;
const REFERENCE_AND_CODE = /^([A-Z]{4})\.(\d{6,18})$/;

/**
 * The code of the emailed link that opened this page. It moves from the address bar to the history
 * entry's state, where a reload, or another flow on the page, still finds it.
 */
export function readLink(): LinkCode | undefined {
  const href = browser.location?.href ?? '';
  const found = PARAMETER.exec(href);
  if (found) {
    const url = href.replace(PARAMETER, (_, before: string, _value, more: string) =>
      more ? before : before.slice(0, -1),
    );
    replaceState(found[2], url);
  }
  const text = found?.[2] ?? browser.history?.state?.[STATE_KEY];
  const [, reference, code] = REFERENCE_AND_CODE.exec(text as string) ?? [];
  return reference && code ? { code, reference } : undefined;
}

/** Calls `listener` when a link opens in this very tab, which changes only the fragment. Returns the way to stop. */
export function onLinkOpened(listener: () => void): () => void {
  const onHashChange = (): void => {
    if (readLink()) listener();
  };
  browser.addEventListener?.('hashchange', onHashChange);
  return () => browser.removeEventListener?.('hashchange', onHashChange);
}

export function forgetLink(): void {
  if (browser.history?.state?.[STATE_KEY]) replaceState(undefined, browser.location?.href ?? '');
}

function replaceState(link: string | undefined, url: string): void {
  try {
    browser.history?.replaceState({ ...browser.history.state, [STATE_KEY]: link }, '', url);
  } catch {
    // A sandboxed frame may refuse. The link still works.
  }
}
