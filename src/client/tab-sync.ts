import type { Channel } from './browser-globals';
import { openChannel } from './channel';
import type { FlowParts } from './flow-parts';
import { isForeign } from './page-load';
import type { Progress } from './progress';
import type { Snapshot } from './progress-store';

/** What the open tabs of an origin tell each other. Tabs of earlier releases send and read the same, but ignore `dropped`. */
interface TabMessage {
  /** A challenge has been verified, and here is its proof. */
  verified?: Snapshot;
  /** A link with this reference was opened in a tab that lacks its challenge. A tab with the proof replies. */
  wanted?: string;
  /** A tab no longer has the proof with this reference, perhaps because it is spent. */
  dropped?: string;
  /** `clear` was called. */
  cleared?: true;
}

export interface TabListener {
  /** The reference of the link that this tab shows, if it shows one. */
  linkReference(): string | undefined;
  /** Another tab has the proof that this one waits for. */
  onProof(snapshot: Snapshot): void;
  /** This tab's proof may be spent. */
  onProofInDoubt(): void;
  onCleared(): void;
}

/** Shares a proof with the other tabs, and clears them. Messages come and go only while it is open. */
export class TabSync {
  readonly #parts: FlowParts;
  readonly #listener: TabListener;
  #channel: Channel | undefined;

  constructor(parts: FlowParts, listener: TabListener) {
    this.#parts = parts;
    this.#listener = listener;
  }

  open(): void {
    const name = this.#parts.store.sharedKey;
    this.#channel = openChannel(name, (message) => this.#receive(Object(message) as TabMessage));
  }

  close(): void {
    this.#channel?.close();
    this.#channel = undefined;
  }

  askForProof(reference: string): void {
    this.#send({ wanted: reference });
  }

  /** Tells the other tabs if this one has gained or lost a proof since `before`. */
  async announceProofChange(before: Progress | undefined): Promise<void> {
    if (!before?.proof) return this.#shareProof();
    if (!this.#parts.store.progress?.proof) this.#send({ dropped: before.reference });
  }

  announceClear(): void {
    this.#send({ cleared: true });
  }

  async #shareProof(): Promise<void> {
    const { store } = this.#parts;
    const { progress } = store;
    if (progress?.proof) this.#send({ verified: { progress, ...(await store.secrets()) } });
  }

  #send(message: TabMessage): void {
    this.#channel?.postMessage(message);
  }

  #receive({ cleared, verified, wanted, dropped }: TabMessage): void {
    const { store, proofOrigin } = this.#parts;
    if (cleared) {
      // The message can arrive before this tab sees the shared entry removed, and saving would then write that back.
      if (store.progress?.sharedId && !store.isCleared) void store.clearShared();
      this.#listener.onCleared();
    } else if (verified && this.#wantsProofOf(verified.progress)) {
      // At once, because a call of this tab that is under way may return the same proof.
      proofOrigin.note(verified.progress.proof, 'tab');
      this.#listener.onProof(verified);
    } else if (wanted && wanted === store.progress?.reference) {
      void this.#shareProof();
    } else if (store.progress?.proof && dropped === store.progress.reference) {
      this.#listener.onProofInDoubt();
    }
  }

  /** Whether another tab's proof is for this tab's challenge, or for the link that it shows. */
  #wantsProofOf(verified: Progress): boolean {
    const { progress, page } = this.#parts.challenge;
    if (progress?.proof) return false;
    if (verified.reference === progress?.reference) return true;
    return verified.reference === this.#listener.linkReference() && !isForeign(verified, page);
  }
}
