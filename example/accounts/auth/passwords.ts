import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { HttpException, HttpStatus } from '@nestjs/common';

// scrypt's N, r and p, from OWASP's list. Each hash names its own, so you can raise them later.
const COST = '32768:8:3';
const MAX_MEMORY = 256 * 1024 * 1024;

// Hashes share Node's four pool threads with file reads and DNS look-ups, so they get only two.
const MAX_RUNNING = 2;
const MAX_WAITING = 32;

export const BUSY = 'The server is busy. Try again in a moment.';

let running = 0;
const waiting: (() => void)[] = [];

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('hex');
  return [COST, salt, (await deriveKey(password, COST, salt)).toString('hex')].join('$');
}

/** Does the same work when there is no hash, so that its time does not reveal an account. */
export async function isPassword(password: string, hash?: string | null): Promise<boolean> {
  const [cost = COST, salt = '', key] = hash?.split('$') ?? [];
  const derived = await deriveKey(password, cost, salt);
  return key !== undefined && timingSafeEqual(derived, Buffer.from(key, 'hex'));
}

async function deriveKey(password: string, cost: string, salt: string): Promise<Buffer> {
  await takeTurn();
  try {
    return await runScrypt(password, cost, salt);
  } finally {
    passTurnOn();
  }
}

async function takeTurn(): Promise<void> {
  if (waiting.length >= MAX_WAITING) {
    // The status is a 4xx, so that `giveBack: 'on-4xx'` keeps a proof for the next try.
    throw new HttpException(BUSY, HttpStatus.TOO_MANY_REQUESTS);
  }
  if (running < MAX_RUNNING) running++;
  else await new Promise<void>((resolve) => waiting.push(resolve));
}

function passTurnOn(): void {
  const next = waiting.shift();
  if (next) next();
  else running--;
}

function runScrypt(password: string, cost: string, salt: string): Promise<Buffer> {
  const [N, r, p] = cost.split(':').map(Number);
  return new Promise((resolve, reject) => {
    scrypt(password.normalize('NFKC'), salt, 32, { N, r, p, maxmem: MAX_MEMORY }, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}
