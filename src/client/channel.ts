import { browser, type Channel } from './browser-globals';

/** Opens a channel to the origin's other tabs, if this is a browser. */
export function openChannel(
  name: string,
  listener?: (message: unknown) => void,
): Channel | undefined {
  // Node has a BroadcastChannel too, but the flows of one process may be different people's.
  if (!browser.document || !browser.BroadcastChannel) return undefined;
  const channel = new browser.BroadcastChannel(name);
  channel.onmessage = ({ data }) => listener?.(data);
  return channel;
}
