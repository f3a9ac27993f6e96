import { isIPv4, isIPv6 } from 'node:net';

const BRACKETED = /^\[(.+)\](?::\d{1,5})?$/;
const PORT = /:\d{1,5}$/;
// IPv4 addresses that a dual-stack socket or a NAT64 gateway has wrapped in IPv6.
const WRAPS_IPV4 = /^(0:0:0:0:0:ffff|64:ff9b:0:0:0:0):/;

/** Who asks, in the form that the limits count. */
export interface Client {
  /** An IPv4 address, an IPv6 /64, or the app's own key. Format 1 has digests of this spelling. */
  name: string;
  /** For IPv6: the /56 and the /48, either of which may belong to one household. */
  networks?: readonly [home: string, site: string];
}

/** Who asks for an email. */
export interface Requester {
  client: Client;
  /** The app has vouched for the request. */
  trusted: boolean;
}

/** Reads an IP address, with or without a port. Any other text is a client's name as it stands. */
export function parseClient(text: string): Client {
  const bare = BRACKETED.exec(text)?.[1] ?? text;
  const ip = [bare, bare.replace(PORT, '')]
    .map((candidate) => candidate.replace(/%.*/, ''))
    .find((candidate) => isIPv4(candidate) || isIPv6(candidate));
  if (!ip) return { name: text };
  if (!ip.includes(':')) return { name: ip };

  const groups = groupsOf(ip);
  const [a = 0, b = 0, c = 0, d = 0, , , g = 0, h = 0] = groups;
  if (WRAPS_IPV4.test(hex(groups))) return { name: [g >> 8, g & 255, h >> 8, h & 255].join('.') };
  if (shortest(hex(groups)) === '::1') return { name: '::1' };
  const prefix = (head: number[], bits: number): string => `${shortest(`${hex(head)}::`)}/${bits}`;
  return {
    name: prefix([a, b, c, d], 64),
    networks: [prefix([a, b, c, d & 0xff00], 56), prefix([a, b, c], 48)],
  };
}

/** The widest network that one household may have: an IPv6 /48, or else the client itself. */
export function networkOf({ name, networks }: Client): string {
  return networks?.[1] ?? name;
}

function groupsOf(ipv6: string): number[] {
  const [head = [], tail = []] = shortest(ipv6)
    .split('::')
    .map((side) => (side ? side.split(':').map((group) => Number.parseInt(group, 16)) : []));
  return [...head, ...Array<number>(8 - head.length - tail.length).fill(0), ...tail];
}

function hex(groups: number[]): string {
  return groups.map((group) => group.toString(16)).join(':');
}

// A URL spells its host as RFC 5952 does, and has no dotted part in it.
function shortest(ipv6: string): string {
  return new URL(`http://[${ipv6}]`).hostname.slice(1, -1);
}
