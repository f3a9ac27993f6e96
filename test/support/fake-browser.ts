import { afterTest } from './disposal';

const GLOBALS_MODULE = '../../src/client/browser-globals';
const PAGE = 'https://app.example/verify';

function fakeStorage() {
  const items = new Map();
  return {
    items,
    /** Every value that was ever stored. */
    written: [],
    get length() {
      return items.size;
    },
    key: (index) => [...items.keys()][index] ?? null,
    getItem: (key) => items.get(key) ?? null,
    setItem(key, value) {
      this.written.push(value);
      items.set(key, value);
    },
    removeItem: (key) => items.delete(key),
  };
}

/** As the real one, it delivers a copy, later, to the other channels of its name that are still open. */
function fakeChannelClass(messages) {
  const open = new Set();
  return class FakeChannel {
    constructor(name) {
      this.name = name;
      open.add(this);
    }
    postMessage(message) {
      if (!open.has(this)) throw new Error('The channel is closed.');
      const data = JSON.parse(JSON.stringify(message));
      messages.push(data);
      for (const other of open) {
        if (other === this || other.name !== this.name) continue;
        setImmediate(() => open.has(other) && other.onmessage?.({ data }));
      }
    }
    close() {
      open.delete(this);
    }
  };
}

/** A copy of the client that sees `globals` as its browser. */
function loadClient(globals) {
  let client;
  jest.isolateModules(() => {
    jest.doMock(GLOBALS_MODULE, () => ({ browser: globals }));
    client = require('../../src/client');
  });
  jest.dontMock(GLOBALS_MODULE);
  return client;
}

/** A browser profile, whose tabs share `localStorage` and a channel. Each tab runs a flow with `options`. */
export function fakeBrowser(options) {
  const localStorage = fakeStorage();
  const messages = [];
  const BroadcastChannel = fakeChannelClass(messages);

  /** A tab with `hasChannel: false` misses every message, as one that is asleep does. */
  function newTab({ url = PAGE, hasChannel = true } = {}) {
    const events = new EventTarget();
    const globals = {
      document: { hidden: false },
      location: { href: url },
      history: {
        state: null,
        replaceState(state, _unused, href) {
          this.state = state;
          globals.location.href = href;
        },
      },
      localStorage,
      sessionStorage: fakeStorage(),
      BroadcastChannel: hasChannel ? BroadcastChannel : undefined,
      addEventListener: events.addEventListener.bind(events),
      dispatchEvent: events.dispatchEvent.bind(events),
      removeEventListener: events.removeEventListener.bind(events),
    };
    const { VerificationFlow } = loadClient(globals);
    const tab = {
      ...globals,
      VerificationFlow,
      /** The routes that it has called, and the sources of the proofs that it has reported. */
      calls: [],
      sources: [],
      /** `network[route]` gets the way to make the call, and may lose or hold it. */
      network: {},
      fire: (type) => events.dispatchEvent(new Event(type)),
      get state() {
        return tab.flow.state;
      },
      /** Loads the page, or loads it again. `listener` hears every state. */
      async load({ listener, ...extra } = {}) {
        tab.flow?.destroy();
        tab.flow = new VerificationFlow({
          ...options,
          onProof: (source) => tab.sources.push(source),
          fetch: (to, init) => {
            const route = to.split('/').at(-1);
            tab.calls.push(route);
            const call = () => fetch(to, init);
            return tab.network[route]?.(call) ?? call();
          },
          ...extra,
        });
        afterTest(tab.flow.destroy);
        if (listener) tab.flow.subscribe(listener);
        await tab.flow.restore();
        return tab;
      },
    };
    return tab;
  }

  return { localStorage, messages, BroadcastChannel, newTab };
}

/** A `fetch` that keeps the token's cookie, as a browser does. */
export function fetchWithCookie() {
  let cookie = '';
  return async (url, init) => {
    const response = await fetch(url, { ...init, headers: { ...init.headers, cookie } });
    cookie = response.headers.get('set-cookie')?.split(';')[0] ?? cookie;
    return response;
  };
}

export const linkTo = (reference, code) => `${PAGE}#email-verification=${reference}.${code}`;
