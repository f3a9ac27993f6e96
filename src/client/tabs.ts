import { browser, type Channel } from './browser-globals';
import type { Snapshot } from './progress-store';

/** What the open tabs of one origin tell each other. Tabs of earlier releases send and read the same. */
interface TabMessage {
  verified?: Snapshot;
  wanted?: string;
  cleared?: true;
}

/** The three things that one tab can tell the others. None of them is stored. */
export interface TabNews {
  /** A challenge has been verified, and here is its proof. */
  verified(snapshot: Snapshot): void;
  /** A link with this reference was opened in a tab that lacks its challenge. A tab with the proof replies. */
  wanted(reference: string): void;
  /** `clear` was called. */
  cleared(): void;
}

/** Tells the other tabs the news, and passes theirs to `listener`. Both happen only while it is open. */
export class Tabs implements TabNews {
  readonly #name: string;
  readonly #listener: TabNews;
  #channel: Channel | undefined;

  constructor(name: string, listener: TabNews) {
    this.#name = name;
    this.#listener = listener;
  }

  open(): void {
    // Node has a BroadcastChannel too, but the flows of one process may be different people's.
    if (!browser.document || !browser.BroadcastChannel) return;
    this.#channel = new browser.BroadcastChannel(this.#name);
    this.#channel.onmessage = ({ data }) => this.#receive(Object(data) as TabMessage);
  }

  close(): void {
    this.#channel?.close();
    this.#channel = undefined;
  }

  verified(snapshot: Snapshot): void {
    this.#send({ verified: snapshot });
  }

  wanted(reference: string): void {
    this.#send({ wanted: reference });
  }

  cleared(): void {
    this.#send({ cleared: true });
  }

  #send(message: TabMessage): void {
    this.#channel?.postMessage(message);
  }

  #receive({ cleared, wanted, verified }: TabMessage): void {
    if (cleared) this.#listener.cleared();
    else if (wanted) this.#listener.wanted(wanted);
    else if (verified) this.#listener.verified(verified);
  }
}
