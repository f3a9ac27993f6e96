import { browser } from './browser-globals';
import { openChannel } from './channel';
import { storesInBrowser } from './progress-store';
import { randomKey } from './random-key';

// An event reaches this page's flows at once, also those of another bundle. A channel reaches the other tabs.
const NAME = 'email_verification_clear_all';

interface ClearAllDetail {
  /** The channel's message carries it too, so that this page's flows are not cleared a second time. */
  id: string | undefined;
  /** Each flow adds its work. */
  clearing: Promise<void>[];
}

/** Clears every flow that is running in any tab, and what the browser stores for those that are not. */
export async function clearAll(): Promise<void> {
  if (!browser.document) return;
  const detail: ClearAllDetail = { id: randomKey(), clearing: [] };
  browser.dispatchEvent?.(new CustomEvent(NAME, { detail }));
  for (const store of storesInBrowser()) {
    await store.clearShared();
    await store.load();
    await store.clear();
  }
  const channel = openChannel(NAME);
  channel?.postMessage(detail.id);
  channel?.close();
  await Promise.all(detail.clearing);
}

/** Calls `clear` once for each `clearAll` in any tab. Returns the way to stop. */
export function onClearAll(clear: () => Promise<void>): () => void {
  const handled = new Set<unknown>();
  const onEvent = (event: Event): void => {
    const { id, clearing } = (event as CustomEvent<ClearAllDetail>).detail;
    handled.add(id);
    clearing.push(clear());
  };
  browser.addEventListener?.(NAME, onEvent);
  const channel = openChannel(NAME, (id) => {
    if (!handled.delete(id)) void clear();
  });
  return () => {
    browser.removeEventListener?.(NAME, onEvent);
    channel?.close();
  };
}
