export interface Channel {
  onmessage: ((event: { data: unknown }) => void) | null;
  postMessage(message: unknown): void;
  close(): void;
}

export interface WebStorage {
  readonly length: number;
  key(index: number): string | null;
  getItem(key: string): string | null;
  setItem(key: string, value: string): void;
  removeItem(key: string): void;
}

/** What the client uses of a browser. Node and React Native lack some or all of it. */
export const browser = globalThis as unknown as Partial<
  EventTarget & {
    document: { hidden: boolean };
    location: { href: string };
    history: {
      state: Record<string, unknown> | null;
      replaceState(state: unknown, unused: string, url: string): void;
    };
    localStorage: WebStorage;
    sessionStorage: WebStorage;
    BroadcastChannel: new (name: string) => Channel;
  }
>;
