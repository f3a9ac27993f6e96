import { browser, type Channel } from './browser-globals';
import type { Snapshot } from './progress-store';

/** One of the three things that the open tabs of an origin tell each other. Tabs of earlier releases send and read the same. */
interface TabMessage {
  /** A challenge has been verified, and here is its proof. */
  verified?: Snapshot;
  /** A link with this reference was opened in a tab that lacks its challenge. A tab with the proof replies. */
  wanted?: string;
  /** `clear` was called. */
  cleared?: true;
}

/** Sends messages to the other tabs, and passes theirs to `listener`. Both happen only while it is open. */
export class Tabs {
  readonly #name: string;
  readonly #listener: (message: TabMessage) => void;
  #channel: Channel | undefined;

  constructor(name: string, listener: (message: TabMessage) => void) {
    this.#name = name;
    this.#listener = listener;
  }

  open(): void {
    // Node has a BroadcastChannel too, but the flows of one process may be different people's.
    if (!browser.document || !browser.BroadcastChannel) return;
    this.#channel = new browser.BroadcastChannel(this.#name);
    this.#channel.onmessage = ({ data }) => this.#listener(Object(data) as TabMessage);
  }

  close(): void {
    this.#channel?.close();
    this.#channel = undefined;
  }

  send(message: TabMessage): void {
    this.#channel?.postMessage(message);
  }
}
