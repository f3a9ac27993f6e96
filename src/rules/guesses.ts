import type { GuessResult } from './challenge';
import type { Policy } from './policy';
import { DAY } from './time';

const WRONG_GUESS_MEMORY = 30 * DAY;
const CHANCE_MEMORY = 365 * DAY;
const MORE_DIGITS = 3;
/** The chances that guessers get at short codes in a year, unless one challenge's attempts need more. */
const SHORT_CHANCES = 40;
const MIN_SHORT_MAILS = 8;
const LONG_CHANCES = 1000;
const MAX_FORGIVABLE = 10;

/** Wrong guesses, each counted once for every code that it could have hit. */
interface Chances {
  short: number;
  long: number;
}

/** What one challenge has added to its mailbox's counts, so that it can be taken back. */
interface ChallengeGuesses extends Chances {
  challengeTag: string;
  guesses: number;
  /** The latest wrong guess of this challenge, and the latest before it of any other. */
  at: number;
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
  policy: Policy,
): State {
  const isShort = challenge.otpLength <= policy.otpLength;
  const log = rememberedLog(state, now);
  const added = { short: isShort ? liveCodes : 0, long: isShort ? 0 : liveCodes };
  const earlier = log.shares.find((share) => share.challengeTag === challengeTag);
  const share: ChallengeGuesses = {
    ...sum(added, earlier ?? EMPTY_LOG, 1),
    challengeTag,
    guesses: (earlier?.guesses ?? 0) + 1,
    at: now,
    othersAt: earlier && isLatest(state, earlier) ? earlier.othersAt : state.lastWrongGuessAt,
  };
  const shares = [...log.shares.filter((other) => other !== earlier), share].slice(-MAX_FORGIVABLE);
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
  const share = state.guessLog?.shares.find((other) => other.challengeTag === challengeTag);
  if (!state.guessLog || !share) return state;
  const wrongGuesses = Math.max(0, state.wrongGuesses - share.guesses);
  const left = sum(state.guessLog, share, -1);
  if (wrongGuesses + left.short + left.long === 0) return { ...state, ...NO_GUESSES };
  return {
    ...state,
    wrongGuesses,
    lastWrongGuessAt: isLatest(state, share) ? share.othersAt : state.lastWrongGuessAt,
    guessLog: { ...left, shares: state.guessLog.shares.filter((other) => other !== share) },
  };
}

/**
 * The digits of a mail's code. `recentMails` are those whose codes may still be guessed at, this one
 * included. A code is short only if all the guesses that they allow would still fit in the year's chances.
 */
export function chooseOtpLength(
  state: GuessState,
  recentMails: number,
  now: number,
  policy: Policy,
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

// The time too must agree, since a process of format 1 counts a guess without logging it.
function isLatest({ guessLog, lastWrongGuessAt }: GuessState, share: ChallengeGuesses): boolean {
  return guessLog?.shares.at(-1) === share && lastWrongGuessAt === share.at;
}

function sum(a: Chances, b: Chances, sign: 1 | -1): Chances {
  return { short: a.short + sign * b.short, long: a.long + sign * b.long };
}
