import { browser } from './browser-globals';

/** What could be read of an emailed link. A damaged one lacks the code, and perhaps the reference too. */
export interface Link {
  reference?: string;
  code?: string;
}

const STATE_KEY = 'emailVerificationLink';
// The whole fragment, or a parameter inside a hash router's fragment. A link rewriter may encode any sign.
const PARAMETER = /(?:#|%23|((?:#|%23).*?)(?:[?&]|%3F|%26))email-verification(?:=|%3D)([^&]*)(&?)/i;
// Punctuation or a tracker's query may follow the code.
const REFERENCE_AND_CODE = /^([A-Z]{4})\b(?:\.(\d{6,18})\b)?/;
// A link that opens in this very tab loads no page. If its URL is the current one, only `popstate` fires.
const LINK_EVENTS = ['hashchange', 'popstate'];

/**
 * The emailed link that opened this page. It is copied to the history entry's state, where a reload, or
 * another flow on the page, still finds it once it has left the address bar.
 */
export function readLink(): Link | undefined {
  const href = browser.location?.href ?? '';
  const text = PARAMETER.exec(href)?.[2] ?? keptText();
  if (text === undefined) return undefined;
  replaceEntry(text, href);
  const [, reference, code] = REFERENCE_AND_CODE.exec(text) ?? [];
  return { reference, code };
}

/** Calls `listener` when a link opens in this tab. Returns the way to stop. */
export function onLinkOpened(listener: () => void): () => void {
  const onNavigation = (): void => {
    if (readLink()) listener();
  };
  for (const type of LINK_EVENTS) browser.addEventListener?.(type, onNavigation);
  return () => {
    for (const type of LINK_EVENTS) browser.removeEventListener?.(type, onNavigation);
  };
}

/** Takes the link out of the address bar. `readLink` still finds it. */
export function hideLink(): void {
  replaceEntry(keptText(), urlWithoutLink());
}

export function forgetLink(): void {
  replaceEntry(undefined, urlWithoutLink());
}

function keptText(): string | undefined {
  const text = browser.history?.state?.[STATE_KEY];
  return typeof text === 'string' ? text : undefined;
}

function urlWithoutLink(): string {
  const href = browser.location?.href ?? '';
  return href.replace(PARAMETER, (found, route: string | undefined, _value, more: string) =>
    more ? found.slice(0, found.search(/email-verification(=|%3D)/i)) : (route ?? ''),
  );
}

function replaceEntry(text: string | undefined, url: string): void {
  if (text === keptText() && url === browser.location?.href) return;
  try {
    browser.history?.replaceState({ ...browser.history.state, [STATE_KEY]: text }, '', url);
  } catch {
    // A sandboxed frame may refuse. The link still works.
  }
}
