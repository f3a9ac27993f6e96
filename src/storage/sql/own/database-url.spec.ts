import { readFileSync } from 'node:fs';
import { optionsForUrl } from './database-url';

const tlsOf = (query) => optionsForUrl(`mysql://ann:a?b@127.0.0.1/app${query}`)[0].ssl;

it.each([
  ['', undefined],
  ['?connection_limit=5', undefined],
  ['?ssl-mode=DISABLED', undefined],
  ['?ssl-mode=REQUIRED', { rejectUnauthorized: false }],
  ['?ssl-mode=VERIFY_IDENTITY', { verifyIdentity: true }],
  ['?sslaccept=strict', { verifyIdentity: true }],
  ['?sslaccept=accept_invalid_certs', { rejectUnauthorized: false }],
  [`?sslcert=${__filename}`, { ca: readFileSync(__filename), verifyIdentity: true }],
  ['?ssl=true', {}],
  ['?ssl={"rejectUnauthorized":true}', { rejectUnauthorized: true }],
  ['?ssl=Amazon RDS', 'Amazon RDS'],
])("reads the TLS settings of MySQL's %j (%#)", (query, expected) => {
  expect(tlsOf(query)).toEqual(expected);
});

it.each(['?useSSL=true', '?ssl-mode=sometimes', '?sslidentity=a.p12', '?ssl={'])(
  'refuses %j, which it would ignore',
  (query) => {
    expect(() => tlsOf(query)).toThrow('TLS setting');
  },
);
