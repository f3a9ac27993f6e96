import { createHmac, randomUUID } from 'node:crypto';
import { HttpException, HttpStatus, Injectable } from '@nestjs/common';
import { normalizeIp } from '@nestjs/throttler';
import { Config } from '../config.js';
import { AccountsStore } from '../storage/accounts.store.js';
import type { User } from '../storage/records.js';
import { BUSY, isPassword } from './passwords.js';

const MAX_WRONG = 10;
const WINDOW_MINUTES = 15;
const KNOWN_NETWORK_DAYS = 365;
const TOO_MANY = `Too many wrong passwords. Wait ${WINDOW_MINUTES} minutes, or reset your password.`;

type Result = 'right' | 'wrong' | 'too-many' | 'busy';

/** Limits the wrong passwords for each account. Check every password through this service. */
@Injectable()
export class PasswordAttemptsService {
  constructor(
    private readonly store: AccountsStore,
    private readonly config: Config,
  ) {}

  /**
   * Says whether a login's password is right, or throws a 429. If an address has no account, pass
   * the address: it gets the same limit and the same answers.
   */
  async check(account: User | string, password: string, ip: string): Promise<boolean> {
    if (typeof account === 'string') {
      return answer(await this.attempt(this.keyOf('address', account), password, null));
    }
    // Without the stamp, or a stranger could tell from the count that the owner has made a reset.
    let result = await this.attempt(this.keyOf('user', account.id), password, account.passwordHash);
    const networkKey = this.networkKeyOf(account, ip);
    if ((result === 'too-many' || result === 'busy') && (await this.isKnown(networkKey))) {
      const second = await this.attempt(networkKey, password, account.passwordHash);
      // A wrong password keeps the first refusal, which an address with no account gets too.
      if (second === 'right' || second === 'busy') result = second;
    }
    if (result === 'right') await this.rememberNetwork(account, ip);
    return answer(result);
  }

  /** Like `check`, for a signed-in user. An account's sessions share a count of their own. */
  async checkSignedIn(user: User, password: string): Promise<boolean> {
    const key = this.keyOf('sessions', user.id, user.securityStamp);
    return answer(await this.attempt(key, password, user.passwordHash));
  }

  /**
   * Gives this network a count of its own, for the times when strangers have filled the account's.
   * Call it only for someone who has just chosen or given the password, or proved the address.
   */
  async rememberNetwork(user: User, ip: string): Promise<void> {
    const countKey = this.networkKeyOf(user, ip);
    const expiresAt = Date.now() + KNOWN_NETWORK_DAYS * 86_400_000;
    const id = countKey.slice(0, 36);
    await this.store.saveAttempt({ id, countKey, state: 'right', expiresAt });
  }

  private async isKnown(countKey: string): Promise<boolean> {
    const attempts = await this.store.findAttempts(countKey, Date.now());
    return attempts.some(({ state }) => state === 'right');
  }

  private async attempt(countKey: string, password: string, hash: string | null): Promise<Result> {
    const [id, now] = [randomUUID(), Date.now()];
    await this.store.deleteExpiredAttempts(now);
    // The attempt is stored before the count and the hash, so that racing guesses cannot all pass.
    const expiresAt = now + WINDOW_MINUTES * 60_000;
    await this.store.saveAttempt({ id, countKey, state: 'pending', expiresAt });
    let isWrong = false;
    try {
      const attempts = await this.store.findAttempts(countKey, now);
      const counted = attempts.filter(({ state }) => state !== 'right');
      if (counted.filter(({ state }) => state === 'wrong').length >= MAX_WRONG) return 'too-many';
      if (counted.length > MAX_WRONG) return 'busy';
      isWrong = !(await isPassword(password, hash));
      return isWrong ? 'wrong' : 'right';
    } finally {
      // A refused attempt must not prolong the wait. A right one removes only itself, or a stranger
      // could tell from the count that someone has signed in.
      if (isWrong) await this.store.saveAttempt({ id, countKey, state: 'wrong', expiresAt });
      else await this.store.deleteAttempt(id);
    }
  }

  // With the stamp, so that whoever held the account before a claim keeps no known network.
  private networkKeyOf({ id, securityStamp }: User, ip: string): string {
    return this.keyOf('network', id, securityStamp, normalizeIp(ip, 48));
  }

  // The digest is keyed, since anyone could try every IPv4 address against a plain one.
  private keyOf(...parts: string[]): string {
    const text = JSON.stringify(['password-attempts', ...parts]);
    return createHmac('sha256', this.config.pepper).update(text).digest('hex');
  }
}

function answer(result: Result): boolean {
  if (result === 'right' || result === 'wrong') return result === 'right';
  throw new HttpException(result === 'busy' ? BUSY : TOO_MANY, HttpStatus.TOO_MANY_REQUESTS);
}
