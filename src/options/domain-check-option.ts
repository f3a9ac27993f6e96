import { isIP, isIPv4, isIPv6 } from 'node:net';
import {
  group,
  isObject,
  isWholeNumber,
  listOf,
  option,
  optional,
  seconds,
  type Reader,
} from './readers';
import type { DomainCheckSettings } from './settings';

const MAX_TIMEOUT_SECONDS = 60;
const MAX_PORT = 65_535;
const HOST_AND_PORT = /^(?:\[(?<ipv6>.+)\]|(?<ipv4>[\d.]+))(?::(?<port>\d+))?$/;

const readSwitch = option<boolean | object>(
  false,
  'true, false or an object',
  'true',
  (value) => typeof value === 'boolean' || isObject(value),
);

const readGroup = group<DomainCheckSettings>({
  servers: optional(
    'a list of one or more IP addresses, each with or without a port',
    "['10.0.0.2', '[fd00::2]:5353']",
    listOf(isDnsServer),
  ),
  timeoutSeconds: seconds(2, MAX_TIMEOUT_SECONDS),
});

export const readDomainCheck: Reader<DomainCheckSettings | false> = (value, name) => {
  const given = readSwitch(value, name);
  return given !== false && readGroup(given === true ? {} : given, name);
};

// Stricter than `Resolver.setServers`, which drops an IPv6 zone and wraps a port that is too large.
function isDnsServer(value: unknown): boolean {
  if (typeof value !== 'string' || value.includes('%')) return false;
  if (isIP(value)) return true;
  const { ipv4 = '', ipv6 = '', port = '53' } = HOST_AND_PORT.exec(value)?.groups ?? {};
  return (isIPv4(ipv4) || isIPv6(ipv6)) && isWholeNumber(Number(port), 1, MAX_PORT);
}
