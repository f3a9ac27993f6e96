import { browser } from './browser-globals';
import type { Snapshot } from './progress-store';

/** What the open tabs of one origin tell each other. None of it is stored. */
export interface TabMessage {
  /** A challenge has been verified. */
  verified?: Snapshot;
  /** The reference of a link that was opened again. A tab that has its proof replies with `verified`. */
  wanted?: string;
  cleared?: true;
}

/** Calls `receive` with the other tabs' messages until `signal` aborts. Returns the way to send one. */
export function openTabChannel(
  name: string,
  signal: AbortSignal,
  receive: (message: TabMessage) => void,
): (message: TabMessage) => void {
  // Node has a BroadcastChannel too, but the flows of one process may be different people's.
  if (!browser.document || !browser.BroadcastChannel) return () => undefined;
  const channel = new browser.BroadcastChannel(name);
  channel.onmessage = ({ data }) => receive(Object(data) as TabMessage);
  signal.addEventListener('abort', () => channel.close());
  return (message) => signal.aborted || channel.postMessage(message);
}
