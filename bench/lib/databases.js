import { randomBytes } from 'node:crypto';
import { DataSource } from 'typeorm';

export const DAY_MS = 86_400_000;
export const WORKING_TREE = new URL('../../dist/index.js', import.meta.url).href;

const SERVERS = {
  postgres: process.env.TEST_POSTGRES_URL ?? 'postgres://postgres@127.0.0.1:5432/postgres',
  mariadb: process.env.TEST_MARIADB_URL ?? 'mysql://root@127.0.0.1:3306/mysql',
};

/** Makes a database with the empty tables of a build, and gives a way to query it and to drop it. */
export async function scratchDatabase(type, build = WORKING_TREE) {
  const { emailVerificationMigrations } = await import(build);
  const name = `email_verification_bench_${randomBytes(6).toString('hex')}`;
  const admin = await new DataSource({ type, url: SERVERS[type] }).initialize();
  await admin.query(`CREATE DATABASE ${name}`);
  const url = Object.assign(new URL(SERVERS[type]), { pathname: name }).href;
  const own = await new DataSource({
    type,
    url,
    migrations: emailVerificationMigrations,
    migrationsRun: true,
  }).initialize();
  return {
    type,
    url,
    query: (sql, parameters) => own.query(sql, parameters),
    async drop() {
      await own.destroy();
      await admin.query(`DROP DATABASE ${name}${type === 'postgres' ? ' WITH (FORCE)' : ''}`);
      await admin.destroy();
    },
  };
}

/** Stores `count` challenges and as many mailboxes, of real size, that expire from `purgeAt` on. */
export async function fill({ type, query }, count, purgeAt) {
  const postgres = type === 'postgres';
  // InnoDB takes minutes longer over keys that come in random order. Without the subquery,
  // MariaDB 10.11 drops most rows of the sorted sequence.
  const numbers = postgres
    ? `generate_series(1, ${count}) AS numbers(seq)`
    : `(SELECT seq FROM seq_1_to_${count} LIMIT ${count}) AS numbers ORDER BY 1`;
  const digest = (label) => `concat(md5(concat('${label}', seq)), md5(concat(seq, '${label}')))`;
  const mails = `concat('[{"askedAt":${purgeAt},"codeDigest":"', ${digest('code')}, '","codeExpiresAt":${purgeAt},"guessed":false,"refunded":false,"openTries":1}]')`;
  await query(`INSERT INTO email_verification_challenge
    (id, version, email, user_id, purpose, locale, reference, decoy, otp_length, status, attempts_remaining,
     resends_remaining, mails, token_expires_at, delivery, delivery_tries, proof_used, purge_at)
    SELECT ${digest('id')}, 1, concat('stored', seq, '@bench.example'), concat(seq), 'verify-email', 'en', 'KXQM', false, 6, 'pending', 5,
     2, ${mails}, ${purgeAt}, 'sent', 0, false, ${purgeAt} + seq FROM ${numbers}`);
  await query(`INSERT INTO email_verification_mailbox (id, revision, sends, wrong_guesses, purge_at)
    SELECT ${digest('box')}, md5(concat(seq)), '[[${purgeAt},"0123456789abcdef","0123456789abcdef"]]', 0, ${purgeAt} + seq FROM ${numbers}`);
  for (const table of ['email_verification_challenge', 'email_verification_mailbox']) {
    const [{ total }] = await query(`SELECT count(*) AS total FROM ${table}`);
    if (Number(total) < count) throw new Error(`${table} has ${total} rows, not ${count}.`);
  }
  await query(
    `${postgres ? 'VACUUM ANALYZE' : 'ANALYZE TABLE'} email_verification_challenge, email_verification_mailbox`,
  );
}
