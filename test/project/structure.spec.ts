import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import * as main from '../../src';
import * as client from '../../src/client';
import * as testing from '../../src/testing';
import { ROOT } from '../support/commands';

// Lowest first. A file may load its own layer and those before it.
const LAYERS = [
  'protocol',
  'common',
  'client',
  'rules',
  'mail',
  'options',
  'purposes',
  'events',
  'storage',
  'limits',
  'domain-check',
  'delivery',
  'flows',
  'email-verification.service',
  'http',
  'testing',
  'lifecycle',
  'boot-checks',
  'email-verification.module',
  'index',
];
const ONLY_IN = {
  typeorm: 'storage/sql',
  nodemailer: 'delivery',
  'class-validator': 'http',
  'node:dns/promises': 'domain-check',
  // Optional peers, which are loaded with `require` if they are there.
  mongodb: 'none',
  mongoose: 'none',
  '@nestjs/typeorm': 'none',
  '@nestjs-modules/mailer': 'none',
};

function runtimeImports(folder) {
  return readdirSync(join(ROOT, folder), { recursive: true })
    .filter((file) => file.endsWith('.ts') && !file.endsWith('.spec.ts'))
    .flatMap((file) =>
      [
        ...readFileSync(join(ROOT, folder, file), 'utf8').matchAll(
          /^(?:import|export) (?!type )[^;]*?from '(.+)';/gm,
        ),
      ].map(([, target]) => ({ file, target })),
    );
}
const layerOf = (path) => path.split('/')[0].replace(/\.ts$/, '');

it('imports one way', () => {
  const offenders = runtimeImports('src').filter(({ file, target }) => {
    const layer = layerOf(file);
    if (layer === 'client') return !/^\.\/|protocol\/[\w-]+$/.test(target);
    if (target.startsWith('.')) {
      return LAYERS.indexOf(layerOf(posix.join(dirname(file), target))) > LAYERS.indexOf(layer);
    }
    return layer === 'rules'
      ? !['node:crypto', 'node:net', 'node:url', 'node:util'].includes(target)
      : !file.startsWith(ONLY_IN[target] ?? '');
  });
  expect(offenders).toEqual([]);
});

it('keeps even the types of options/ out of mail/', () => {
  const files = readdirSync(join(ROOT, 'src/mail'), { recursive: true }).filter((file) =>
    /(?<!spec)\.ts$/.test(file),
  );
  expect(
    files.filter((file) =>
      readFileSync(join(ROOT, 'src/mail', file), 'utf8').includes('/options/'),
    ),
  ).toEqual([]);
});

it('builds the example on the public API alone', () => {
  expect(runtimeImports('example').filter(({ target }) => /\/(src|dist)\b/.test(target))).toEqual(
    [],
  );
});

// Each name is a promise to users: add one with care, and never take one away.
it('exports these values and types', () => {
  expect(new Set(Object.keys(main))).toEqual(
    new Set([
      'EmailVerificationChallenge',
      'EmailVerificationException',
      'EmailVerificationModule',
      'EmailVerificationService',
      'EmailVerificationThrottlerGuard',
      'PermanentMailError',
      'RequireVerifiedEmail',
      'VerificationPurpose',
      'VerifiedEmail',
      'emailVerificationEntities',
      'emailVerificationMigrations',
      'normalizeEmail',
    ]),
  );
  expect(Object.keys(client)).toEqual([
    'EmailVerificationClient',
    'EmailVerificationClientError',
    'VerificationFlow',
  ]);
  expect(Object.keys(testing)).toEqual(['TestMailbox', 'withTestMailbox']);

  const typeLists = readFileSync(join(ROOT, 'src/index.ts'), 'utf8').matchAll(
    /export type \{([^}]+)\}/g,
  );
  expect(new Set([...typeLists].flatMap(([, names]) => names.match(/\w+/g)))).toEqual(
    new Set([
      'BeforeRequestContext',
      'BeforeRequestResult',
      'Challenge',
      'EmailVerificationAsyncOptions',
      'EmailVerificationErrorCode',
      'EmailVerificationEvent',
      'EmailVerificationModuleOptions',
      'EmailVerificationOptions',
      'EmailVerificationOptionsFactory',
      'IssuedChallenge',
      'MailContext',
      'PurposeHandler',
      'RenderedMail',
      'Verification',
      'VerificationMail',
      'VerifiedAddress',
    ]),
  );
});
