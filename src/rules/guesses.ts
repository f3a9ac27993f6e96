import type { GuessResult } from './challenge';
import type { MailboxPolicy } from './policy';
import { DAY } from './time';

const WRONG_GUESS_MEMORY = 30 * DAY;
const CHANCE_MEMORY = 365 * DAY;
const MORE_DIGITS = 3;
/** The chances that a mailbox allows against short codes. */
const SHORT_CHANCES = 40;
/** With a high `maxAttempts`, that allowance grows so that this many emails still get short codes. */
const MIN_SHORT_MAILS = 8;
/** After this many chances against long codes, codes get longer again. */
const LONG_CHANCES = 1000;
/** The challenges whose guesses are listed, so that they can be forgiven. */
const MAX_FORGIVABLE = 10;

/** A wrong guess uses one chance for each live code. `short` counts those at codes of `otpLength`. */
interface Chances {
  short: number;
  long: number;
}

/** What one challenge has added to its mailbox's counts, so that it can be taken back. */
interface ChallengeGuesses extends Chances {
  challengeTag: string;
  guesses: number;
  /** The time of this challenge's latest wrong guess. */
  at: number;
  /** The time of the latest wrong guess before that by another challenge. */
  othersAt: number | null;
}

export interface GuessLog extends Chances {
  /** The challenges that guessed last, the latest at the end. */
  shares: ChallengeGuesses[];
}

/** The wrong guesses at a mailbox. The first two fields are all that format 1 knows. */
export interface GuessState {
  wrongGuesses: number;
  lastWrongGuessAt: number | null;
  guessLog: GuessLog | null;
}

export const NO_GUESSES: GuessState = { wrongGuesses: 0, lastWrongGuessAt: null, guessLog: null };

const EMPTY_LOG: GuessLog = { short: 0, long: 0, shares: [] };

/** Adds the wrong guess that `applyGuess` has reported to its mailbox's counts. */
export function countWrongGuess<State extends GuessState>(
  state: State,
  challengeTag: string,
  { challenge, liveCodes }: GuessResult,
  now: number,
  policy: MailboxPolicy,
): State {
  const isShort = challenge.otpLength <= policy.otpLength;
  const log = rememberedLog(state, now);
  const added = { short: isShort ? liveCodes : 0, long: isShort ? 0 : liveCodes };
  const earlier = log.shares.find((entry) => entry.challengeTag === challengeTag);
  const entry: ChallengeGuesses = {
    ...sum(added, earlier ?? EMPTY_LOG, 1),
    challengeTag,
    guesses: (earlier?.guesses ?? 0) + 1,
    at: now,
    othersAt: earlier && isLatest(state, earlier) ? earlier.othersAt : state.lastWrongGuessAt,
  };
  const shares = [...log.shares.filter((other) => other !== earlier), entry].slice(-MAX_FORGIVABLE);
  return {
    ...state,
    wrongGuesses: rememberedGuesses(state, now) + 1,
    lastWrongGuessAt: now,
    guessLog: { ...sum(log, added, 1), shares },
  };
}

/** Takes back the wrong guesses of a challenge that was then verified: they were the owner's typos. */
export function forgiveGuesses<State extends GuessState>(
  state: State,
  challengeTag: string,
): State {
  const entry = state.guessLog?.shares.find((other) => other.challengeTag === challengeTag);
  if (!state.guessLog || !entry) return state;
  const wrongGuesses = Math.max(0, state.wrongGuesses - entry.guesses);
  const left = sum(state.guessLog, entry, -1);
  if (wrongGuesses + left.short + left.long === 0) return { ...state, ...NO_GUESSES };
  return {
    ...state,
    wrongGuesses,
    lastWrongGuessAt: isLatest(state, entry) ? entry.othersAt : state.lastWrongGuessAt,
    guessLog: { ...left, shares: state.guessLog.shares.filter((other) => other !== entry) },
  };
}

/**
 * The length of a new code. `recentMails` counts the emails whose codes may still be live, this one
 * included. The code is short only if the allowance would hold even if all their guesses were used.
 */
export function chooseOtpLength(
  state: GuessState,
  recentMails: number,
  now: number,
  policy: MailboxPolicy,
): number {
  const { otpLength, maxAttempts, limits } = policy;
  if (limits.escalateAfter === false) return otpLength;
  const { short, long } = rememberedLog(state, now);
  const allowed = Math.max(SHORT_CHANCES, MIN_SHORT_MAILS * maxAttempts);
  if (
    short + maxAttempts * recentMails <= allowed &&
    rememberedGuesses(state, now) < limits.escalateAfter
  ) {
    return otpLength;
  }
  return otpLength + (long < LONG_CHANCES ? MORE_DIGITS : 2 * MORE_DIGITS);
}

/** The count that `escalateAfter` is compared with. */
export function rememberedGuesses(
  { wrongGuesses, lastWrongGuessAt }: GuessState,
  now: number,
): number {
  return lastWrongGuessAt !== null && now < lastWrongGuessAt + WRONG_GUESS_MEMORY
    ? wrongGuesses
    : 0;
}

export function guessesExpireAt({ lastWrongGuessAt, guessLog }: GuessState): number {
  return lastWrongGuessAt === null
    ? 0
    : lastWrongGuessAt + (guessLog ? CHANCE_MEMORY : WRONG_GUESS_MEMORY);
}

function rememberedLog(state: GuessState, now: number): GuessLog {
  return state.guessLog && now < guessesExpireAt(state) ? state.guessLog : EMPTY_LOG;
}

// Compare the time too: a process of format 1 counts a guess without adding it to the log.
function isLatest({ guessLog, lastWrongGuessAt }: GuessState, entry: ChallengeGuesses): boolean {
  return guessLog?.shares.at(-1) === entry && lastWrongGuessAt === entry.at;
}

function sum(a: Chances, b: Chances, sign: 1 | -1): Chances {
  return { short: a.short + sign * b.short, long: a.long + sign * b.long };
}
