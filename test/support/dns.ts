// DNS servers on loopback that forward nothing. Each gives `servers`, for the `checkDomain` option.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { afterTest } from './disposal';
import { freePort, startServer } from './servers';

const TYPES = { 1: 'A', 2: 'NS', 15: 'MX', 28: 'AAAA' };
const RESPONSE_CODES = { NODATA: 0, SERVFAIL: 2, NXDOMAIN: 3, REFUSED: 5 };
const HEADER_BYTES = 12;
// The name ns.test, as DNS encodes it.
const NAME_SERVER = '026e73047465737400';

/** dnsmasq with `records`, which are its own options. It denies all else under .test, and refuses the rest. */
export async function startDnsmasq(records = []) {
  const port = await freePort();
  const alone = ['--no-daemon', '--conf-file=/dev/null', '--no-resolv', '--no-hosts'];
  const listen = [`--port=${port}`, '--listen-address=127.0.0.1', '--bind-interfaces'];
  const nameServers = ['.', 'test'].map((name) => `--dns-rr=${name},2,${NAME_SERVER}`);
  const zone = ['--local=/test/', ...nameServers, ...records];
  const { stop } = await startServer('dnsmasq', [...alone, ...listen, ...zone], /started/);
  afterTest(stop);
  return { port, servers: [`127.0.0.1:${port}`] };
}

/**
 * Stands before dnsmasq, lists the `queries` and makes faults. `fault({ name, type })` may be async. It
 * gives a key of `RESPONSE_CODES`, `'referral'`, `'hang'`, or nothing for dnsmasq's own answer.
 */
export async function startFaultyDns(dnsmasq, fault = () => undefined) {
  const [front, back] = [createSocket('udp4'), createSocket('udp4')];
  const dns = { fault, queries: [], names: () => new Set(dns.queries.map(({ name }) => name)) };
  const waiting = new Map();
  let isOpen = true;
  let lastId = 0;

  front.on('message', async (packet, { port }) => {
    const { end, ...query } = readQuestion(packet);
    dns.queries.push(query);
    const action = await Promise.resolve(dns.fault(query));
    if (!isOpen || action === 'hang') return;
    if (action) {
      const question = packet.subarray(0, end);
      const response = action === 'referral' ? referral(question) : emptyResponse(question, action);
      return front.send(response, port, '127.0.0.1');
    }
    // Two clients may have picked the same id.
    waiting.set(++lastId, { id: packet.readUInt16BE(), port });
    packet.writeUInt16BE(lastId);
    back.send(packet, dnsmasq.port, '127.0.0.1');
  });
  back.on('message', (packet) => {
    const { id, port } = waiting.get(packet.readUInt16BE());
    packet.writeUInt16BE(id);
    front.send(packet, port, '127.0.0.1');
  });
  for (const socket of [front, back]) await once(socket.bind(0, '127.0.0.1'), 'listening');
  afterTest(() => {
    isOpen = false;
    for (const socket of [front, back]) socket.close();
  });
  return Object.assign(dns, { servers: [`127.0.0.1:${front.address().port}`] });
}

function readQuestion(packet) {
  const labels = [];
  let at = HEADER_BYTES;
  for (; packet[at] > 0; at += packet[at] + 1) {
    labels.push(packet.toString('latin1', at + 1, at + 1 + packet[at]));
  }
  return { name: labels.join('.') || '.', type: TYPES[packet.readUInt16BE(at + 1)], end: at + 5 };
}

function emptyResponse(question, code) {
  const IS_RECURSIVE_RESPONSE = 0x8180;
  question.writeUInt16BE(IS_RECURSIVE_RESPONSE | RESPONSE_CODES[code], 2);
  // The counts of all sections but the question.
  return question.fill(0, 6, HEADER_BYTES);
}

/** No answer, and the name server of .test in the authority section. */
function referral(question) {
  const IS_RESPONSE_WITHOUT_RECURSION = 0x8100;
  const response = emptyResponse(question, 'NODATA');
  response.writeUInt16BE(IS_RESPONSE_WITHOUT_RECURSION, 2);
  response.writeUInt16BE(1, 8);
  // The name, type, class, lifetime, length and value.
  const record = ['047465737400', '0002', '0001', '0000003c', '0009', NAME_SERVER];
  return Buffer.concat([response, Buffer.from(record.join(''), 'hex')]);
}
