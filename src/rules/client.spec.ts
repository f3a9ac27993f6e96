import { networkOf, parseClient } from './client';

it.each([
  ['198.18.0.1:443', '198.18.0.1'],
  ['::ffff:198.18.0.1', '198.18.0.1'],
  ['::ffff:198.18.0.1:51234', '198.18.0.1'],
  ['[::ffff:c612:1]:443', '198.18.0.1'],
  ['64:ff9b::c612:1', '198.18.0.1'],
  ['[2001:DB8::1]', '2001:db8::/64'],
  ['[2001:db8::1]:443', '2001:db8::/64'],
  ['2001:db8:0:0:1:2:3:4:443', '2001:db8::/64'],
  ['2001:db8::1:51234', '2001:db8::/64'],
  ['[fe80::1%eth0]:443', 'fe80::/64'],
  ['::1', '::1'],
  ['2001:db8:0:0:0:0:ffff:1', '2001:db8::/64'],
  ['1:0:0:0:0:ffff:c612:1', '1::/64'],
  ['10::ffff:c612:1', '10::/64'],
  ['fe80::1%eth0', 'fe80::/64'],
  ['user[::1]', 'user[::1]'],
  ['[::1]user', '[::1]user'],
  ['198.18.0.1:443.5', '198.18.0.1:443.5'],
  ['user:42', 'user:42'],
  ['', ''],
])('counts %j as %j', (text, name) => {
  expect(parseClient(text).name).toBe(name);
});

it('gives an IPv6 client its /56 and its /48', () => {
  expect(parseClient('2001:db8:7:12ab::1').networks).toEqual([
    '2001:db8:7:1200::/56',
    '2001:db8:7::/48',
  ]);
});

it.each([
  ['2001:db8:7:12ab::1', '2001:db8:7::/48'],
  ['198.18.0.1', '198.18.0.1'],
])('puts %s in the network %s', (text, network) => {
  expect(networkOf(parseClient(text))).toBe(network);
});
