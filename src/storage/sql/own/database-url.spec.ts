import { readFileSync } from 'node:fs';
import { logger } from '../../../common/logger';
import { dataSourceChoices } from './database-url';

const read = (database) => dataSourceChoices(database)[0];
const mysql = (query) => read(`mysql://ann:a?b@127.0.0.1/app${query}`);
// What pg makes of the URL that it is given.
const pg = (url) => new (require('pg').Client)(read(url).url).connectionParameters;
const file = readFileSync(__filename);

let warn;
beforeEach(() => (warn = jest.spyOn(logger, 'warn').mockImplementation(() => undefined)));
afterEach(() => warn.mockRestore());

describe('a password', () => {
  it.each(['50%off', 'a#b', '12#b', 'a?b', '12?b=c', 'a@b', 'a b', 'a:b', 'a@b#c?d%', 'ü&='])(
    'may be %j without encoding',
    (password) => {
      const login = { password, host: '127.0.0.1', database: 'app' };
      expect(read(`mysql://ann:${password}@127.0.0.1/app`)).toMatchObject(login);
      const { host, database, password: sent } = pg(`postgres://ann:${password}@127.0.0.1/app`);
      expect({ host, database, password: sent }).toEqual(login);
    },
  );

  it.each(['hun/ter2', '12/ter2', '/ter2', 'hun@ter2/x', 'ter2%ab'])(
    'gets an error that says to encode %j, and does not show it',
    (password) => {
      for (const type of ['postgres', 'mysql']) {
        const url = `${type}://ann:${password}@127.0.0.1/app`;
        for (const database of [url, { type, url }]) {
          expect(() => read(database)).toThrow(/^(?!.*ter2).*percent-encode/);
        }
      }
    },
  );
});

describe('a MySQL URL', () => {
  it.each([
    ['', undefined],
    ['?connection_limit=5', undefined],
    ['?ssl-mode=DISABLED', undefined],
    ['?useSSL=false', undefined],
    ['?ssl-mode=REQUIRED', { rejectUnauthorized: false }],
    ['?ssl-mode=VERIFY_IDENTITY', { verifyIdentity: true }],
    ['?name=a@b#c&ssl-mode=VERIFY_IDENTITY&other=d@e', { verifyIdentity: true }],
    ['?sslaccept=strict', { verifyIdentity: true }],
    ['?sslaccept=accept_invalid_certs', { rejectUnauthorized: false }],
    [`?sslcert=${__filename}`, { ca: file, verifyIdentity: true }],
    [`?ssl-cert=${__filename}&ssl-key=${__filename}&ssl=true`, { cert: file, key: file }],
    ['?ssl=true', {}],
    ['?charset=utf8mb4?ssl=true', {}],
    ['?ssl={"rejectUnauthorized":true}', { rejectUnauthorized: true }],
    ['?ssl=Amazon RDS', 'Amazon RDS'],
  ])('has its TLS settings %j read (%#)', (query, expected) => {
    expect(mysql(query).ssl).toEqual(expected);
    expect(warn).not.toHaveBeenCalled();
  });

  it.each(['?useSSL=true', '?ssl-mode=sometimes', '?sslidentity=a.p12', '?ssl={'])(
    'is refused with %j',
    (query) => expect(() => mysql(query)).toThrow('TLS setting'),
  );

  it('has its login settings passed to mysql2', () => {
    expect(mysql('?allowPublicKeyRetrieval=true&enableCleartextPlugin=false').extra).toEqual({
      allowPublicKeyRetrieval: true,
    });
    expect(read('mysql://[::1]:3307/앱?user=ann&password=a@b')).toMatchObject({
      host: '::1',
      port: 3307,
      database: '앱',
      username: 'ann',
      password: 'a@b',
    });
  });

  it("is read inside TypeORM's options too, where their own ssl comes first", () => {
    const options = { type: 'mysql', url: 'mysql://ann@127.0.0.1/app?ssl-mode=VERIFY_IDENTITY' };
    expect(read(options).ssl).toEqual({ verifyIdentity: true });
    expect(read({ ...options, ssl: { ca: 'mine' } }).ssl).toEqual({ ca: 'mine' });
    expect(warn.mock.calls).toEqual([[expect.stringContaining('not applied: ssl-mode.')]]);
  });
});

describe('a PostgreSQL URL', () => {
  it.each([
    ['schema=public', false],
    ['ssl=false', false],
    ['sslaccept=strict', {}],
    ['schema=public?sslmode=verify-full', {}],
    ['sslmode=verify-full&sslrootcert=system', {}],
    ['sslrootcert=system&channel_binding=prefer&gssencmode=disable', {}],
    [`sslcert=${__filename}`, { ca: String(file) }],
  ])('has its TLS settings %j read (%#)', (query, expected) => {
    expect(pg(`postgres://ann@127.0.0.1/app?${query}`).ssl).toEqual(expected);
    expect(warn).not.toHaveBeenCalled();
  });

  it('may name a Unix socket and no host', () => {
    expect(pg('postgresql://ann:b@/app?host=/cloudsql/a:b:c')).toMatchObject({
      user: 'ann',
      host: '/cloudsql/a:b:c',
      database: 'app',
    });
  });
});

it.each([
  ['postgres', 'sslaccept=accept_invalid_certs', /sslaccept.*sslmode/],
  ['postgres', 'ssl-mode=require', /ssl-mode.*sslmode/],
  ['postgres', 'sslpassword=hunter2&require_auth=md5', /sslpassword, require_auth/],
  ['postgres', 'channel_binding=require', /channel_binding/],
  ['postgres', 'encrypt=true&target_session_attrs=read-only', /encrypt, target_session_attrs/],
  ['mysql', 'secure=true', /secure/],
  ['mysql', 'authPlugin=x&password=hunter2', /authPlugin, password/],
  ['mysql', 'ssl-mode=VERIFY_CA&sslaccept=accept_invalid_certs', /not applied: ssl-mode/],
])('warns of what is not applied in %s://…?%s', (scheme, query, expected) => {
  read(`${scheme}://ann:b@127.0.0.1/app?${query}`);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(expected)]]);
  expect(warn.mock.calls[0][0]).not.toContain('hunter2');
});
