import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { afterTest } from './disposal';

/** Stands between a host and the server at `url`, so that a test can take that server away. */
export async function startProxy(url) {
  let target = new URL(url);
  const sockets = new Set();
  let silenced = new Set();
  let state = 'up';
  let refused = 0;
  let loseResponseTo;
  let dropsNextUsed = false;
  let latencyMs = 0;

  const server = createServer((client) => {
    if (state === 'down') {
      refused++;
      return void client.destroy();
    }
    const upstream = connect(Number(target.port), target.hostname);
    for (const [source, sink] of [
      [client, upstream],
      [upstream, client],
    ]) {
      sockets.add(source);
      source.on('data', (data) => {
        if (source === client && dropsNextUsed) {
          dropsNextUsed = false;
          silenced.add(client);
        }
        if (silenced.has(source) || state !== 'up') return;
        if (source === client && loseResponseTo && data.includes(loseResponseTo)) {
          loseResponseTo = undefined;
          silenced.add(upstream);
          upstream.once('data', () => upstream.destroy());
        }
        if (source === client && latencyMs > 0) setTimeout(() => sink.write(data), latencyMs);
        else sink.write(data);
      });
      source.on('error', () => undefined).on('close', () => sink.destroy());
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  /** `down` resets connections, and `silent` swallows what they carry. */
  function become(next) {
    state = next;
    if (next !== 'silent') sockets.forEach((socket) => socket.destroy());
  }
  afterTest(() => {
    become('down');
    return new Promise((resolve) => server.close(resolve));
  });
  return {
    url: Object.assign(new URL(url), { host: `127.0.0.1:${server.address().port}` }).href,
    become,
    /** Whether the connection that came at this position is still open. */
    isOpen: (index) => ![...sockets][2 * index].destroyed,
    /** Passes on the next request that has this text, and closes the connection in place of its response. */
    loseResponse: (text) => (loseResponseTo = text),
    /** Swallows all that the next connection to be used carries, from then on. */
    forgetNextUsed: () => (dropsNextUsed = true),
    /** Makes each round trip this much longer. */
    addLatency: (ms) => (latencyMs = ms),
    refused: () => refused,
    /** How many connections it has passed on. */
    connections: () => sockets.size / 2,
    /** Leads new connections to another server, as a host name does after a failover. */
    redirect: (next) => void (target = new URL(next)),
    /** Lets new connections through, but never again those that are open: as after a failover. */
    forgetConnections: () => (silenced = new Set(sockets)),
  };
}
