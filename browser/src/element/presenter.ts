import { hasCode, suggestAddress, type LinkProblem } from '../../../src/client/internal';
import { isRightToLeft } from '../../../src/protocol/language-tags';
import type { AllMessages } from './locales/en';
import { fill, formatCountdown, formatWait, messageFor, type Phrase } from './messages';
import type { Button, Field, Presentation, Situation } from './presenter.types';

const SPAM_HINT_AFTER_MS = 30_000;
const TYPING_PAUSE_MS = 800;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const ABOUT_THE_INPUT = /^(email_invalid|request_invalid|otp_incorrect|otp_malformed)$/;
const LINK_NOTICES: Record<LinkProblem, keyof AllMessages> = {
  damaged: 'linkDamaged',
  used: 'linkUsed',
  replaced: 'linkReplaced',
  expired: 'token_invalid',
  locked: 'attempts_exhausted',
};

/** Decides what the element shows. It reads no clock and touches no DOM. */
export function present(situation: Situation): Presentation {
  const { state, language, hasPageEmail, isReadOnly, isInForm } = situation;
  const { tag, messages } = language;
  // A form needs the proof, and the code step still leads to one.
  const step = state.verifiedElsewhere && !isInForm ? 'done' : state.step;
  // With the page's address under the link's code, one press sends a new code, unless that needs a sign-in.
  const isLinkAlone =
    step === 'address' && (!!state.needsSignIn || (!!state.linkCode && !hasPageEmail));
  return {
    lang: tag,
    dir: isRightToLeft(tag) ? 'rtl' : '',
    step: isLinkAlone ? undefined : step,
    focus: focusOf(isLinkAlone ? 'link' : step, situation),
    address: presentAddress(situation),
    code: presentCode(situation),
    done: say(state.verifiedElsewhere ? messages.verifiedElsewhere : messages.verified, situation),
    link: presentLink(situation, isLinkAlone),
    linkNotice: fill(linkNoticeOf(situation)),
    back: { label: fill(messages.changeAddress), isHidden: isReadOnly },
    suggestion: presentSuggestion(situation),
    validationMessage: requirementOf(situation),
    changesInMs: nextChange(situation),
  };
}

function focusOf(shown: Presentation['focus'], { state }: Situation): Presentation['focus'] {
  if (shown === 'link' && state.needsSignIn) return 'signIn';
  return shown === 'code' && state.verifiedInOtherBrowser ? 'newCode' : shown;
}

/** What the person must do before the form can be submitted. */
function requirementOf({ state, language: { messages } }: Situation): string {
  if (state.verifiedInOtherBrowser) return messages.finishElsewhere;
  return state.step === 'address' && state.needsSignIn
    ? messages.sign_in_required
    : messages.required;
}

function presentAddress(situation: Situation): Presentation['address'] {
  const { state, interaction, language, isReadOnly } = situation;
  const { messages } = language;
  const isSending = state.busy && interaction.action === 'start';
  const label = isSending ? messages.sending : messages.send;
  const wait = autoSendsIn(situation);
  return {
    label: fill(messages.emailLabel),
    ...presentError('address', situation),
    isReadOnly,
    main: {
      label: fill(wait > 0 ? `${messages.sending} ({wait})` : label, {
        wait: formatCountdown(wait, language.tag),
      }),
      isDisabled: state.busy,
      isBusy: state.busy,
    },
  };
}

/** The seconds for which `auto-send` still waits out a cooldown, or 0. An edit calls it off. */
function autoSendsIn(situation: Situation): number {
  const { state, interaction } = situation;
  const isWaiting = interaction.isAutoSend && !interaction.isEdited && state.step === 'address';
  return isWaiting && hasCode(state.error, 'cooldown') ? countdownsOf(situation).resendIn : 0;
}

function presentCode(situation: Situation): Presentation['code'] {
  const { state, interaction, language, time } = situation;
  const { busy, error, verifiedElsewhere, verifiedInOtherBrowser } = state;
  const { messages } = language;
  const { expiresIn, hasExpired, resendIn } = countdownsOf(situation);
  const isAwaited = expiresIn > 0 && !error;
  const hasResent = isAwaited && interaction.action === 'resend' && !busy;
  const notices = [
    verifiedElsewhere && messages.verifiedElsewhere,
    verifiedInOtherBrowser && messages.finishElsewhere,
    hasResent && messages.resent,
  ];
  const resend = {
    label: fill(resendIn > 0 ? `${messages.resend} ({wait})` : messages.resend, {
      wait: formatCountdown(resendIn, language.tag),
    }),
    isDisabled: busy || resendIn > 0,
  };
  return {
    label: say(messages.codeLabel, situation),
    ...presentError('code', situation),
    length: state.otpLength ?? 0,
    isFieldHidden: !!verifiedInOtherBrowser,
    hint: say(messages.sentTo, situation),
    reference: say(messages.reference, situation),
    // One countdown at a time: first the wait for a new code, then the lifetime of this one.
    expiry: say(expiresIn > 0 && resendIn === 0 ? messages.expiresIn : '', situation),
    notice: say(notices.filter(Boolean).join(' '), situation),
    spamHint: fill(isAwaited && time.waitedMs >= SPAM_HINT_AFTER_MS ? messages.spamHint : ''),
    main: presentMainButton(situation, resend),
    resend: { ...resend, isHidden: !!verifiedElsewhere || hasExpired },
  };
}

/** It verifies a live code, and takes the place of the resend button once the code is of no use. */
function presentMainButton(situation: Situation, resend: Button): Presentation['code']['main'] {
  const { state, interaction, language } = situation;
  const { messages } = language;
  const { busy } = state;
  const verify = { action: 'submit', isDisabled: busy, isBusy: busy } as const;
  if (busy && interaction.action === 'submit') return { ...verify, label: fill(messages.checking) };
  const needsNewCode = countdownsOf(situation).hasExpired || state.verifiedInOtherBrowser;
  if (!needsNewCode) return { ...verify, label: fill(messages.verify) };
  const isSending = busy && interaction.action === 'resend';
  return {
    ...resend,
    action: 'resend',
    label: isSending ? fill(messages.sending) : resend.label,
    isBusy: busy,
  };
}

function presentLink(situation: Situation, isAlone: boolean): Presentation['link'] {
  const { state, interaction, language } = situation;
  const { messages } = language;
  // Above another challenge's slots, a code would invite a wrong guess.
  const linkCode = state.step === 'address' ? state.linkCode : undefined;
  // A link that is of no use leaves only the sign-in to ask for.
  const withCode = (message: string): Phrase => fill(linkCode ? message : '', linkCode);
  const signIn = linkCode ? messages.linkSignIn : messages.sign_in_required;
  return {
    isHidden: !linkCode && !isAlone,
    hint: withCode(messages.linkHint),
    code: linkCode?.code ?? '',
    signIn: fill(state.needsSignIn ? signIn : ''),
    expiry: withCode(messages.linkMayHaveExpired),
    warning: withCode(messages.linkWarning),
    error: withCode(isAlone && interaction.required ? requirementOf(situation) : ''),
    startHere: { label: fill(messages.startHere), isHidden: !isAlone || !!state.needsSignIn },
  };
}

function linkNoticeOf({ state, language: { messages } }: Situation): string {
  const { step, error, linkCode, linkProblem } = state;
  if (linkCode) return step === 'address' ? '' : messages.linkOther;
  // The error says the same.
  if (!linkProblem || hasCode(error, 'already_verified')) return '';
  // The words for a challenge that has ended say "Start again", but here a newer one is under way.
  const hasEnded = linkProblem === 'expired' || linkProblem === 'locked';
  return hasEnded && step !== 'address'
    ? messages.linkReplaced
    : messages[LINK_NOTICES[linkProblem]];
}

function presentSuggestion(situation: Situation): Presentation['suggestion'] {
  const { state, language, isReadOnly } = situation;
  const email = (state.step === 'address' ? suggestForTyped(situation) : state.suggestion) ?? '';
  return {
    email,
    label: fill(language.messages.suggestion, { email }),
    isHidden: !email || isReadOnly,
  };
}

function suggestForTyped({ typedEmail, time }: Situation): string | undefined {
  const suggestion = suggestAddress(typedEmail);
  // "ann@gmail.co" is a typo only once the person has stopped typing.
  const isTyping = time.sinceTypingMs < TYPING_PAUSE_MS;
  return isTyping && suggestion?.startsWith(typedEmail.toLowerCase()) ? undefined : suggestion;
}

function presentError(step: 'address' | 'code', situation: Situation): Omit<Field, 'label'> {
  const { state, interaction, language } = situation;
  if (step !== state.step) return { error: [], isInvalid: false };
  const { error } = state;
  const isAboutInput =
    ABOUT_THE_INPUT.test(error?.errorCode ?? '') ||
    (step === 'address' && hasCode(error, 'email_undeliverable'));
  const isCorrected = error === interaction.corrected && (isAboutInput || step === 'address');
  const hasExpired = step === 'code' && !state.busy && countdownsOf(situation).hasExpired;
  const isOutdated =
    isCorrected ||
    isWaitOver(situation) ||
    autoSendsIn(situation) > 0 ||
    (hasExpired && isAboutInput) ||
    (state.verifiedElsewhere && hasCode(error, 'otp_expired'));

  // The app's words are no template.
  if (error?.appMessage && !isOutdated) return { error: [error.appMessage], isInvalid: false };

  // With `verifiedInOtherBrowser`, the notice already says what to do.
  const isRequired = interaction.required && !state.verifiedInOtherBrowser;
  let message = '';
  if (error && !isOutdated) message = messageFor(error, language.messages);
  else if (hasExpired) message = language.messages.otp_expired;
  else if (isRequired) message = language.messages.required;
  return {
    error: fill(message, {
      digits: state.otpLength,
      attempts: state.attemptsRemaining,
      // The wait as it was, since a countdown in an alert would be read out each second.
      when: formatWait(error?.details.retry_after ?? 0, language.tag),
    }),
    isInvalid: isAboutInput && !isCorrected,
  };
}

/** Whether the address step's error asked for a wait that has now passed. */
function isWaitOver({ state: { step, error, resendAt }, time }: Situation): boolean {
  return step === 'address' && !!error?.details.retry_after && !!resendAt && resendAt <= time.now;
}

interface Countdowns {
  /** Seconds. */
  expiresIn: number;
  hasExpired: boolean;
  /** Seconds. */
  resendIn: number;
}

function countdownsOf({ state, time }: Situation): Countdowns {
  // The code has done its work, so it neither expires nor can be sent again.
  if (state.verifiedElsewhere) return { expiresIn: 0, hasExpired: false, resendIn: 0 };
  const secondsUntil = (timestamp: number = 0): number =>
    Math.max(0, Math.ceil((timestamp - time.now) / 1000));
  const expiresIn = secondsUntil(state.expiresAt);
  return { expiresIn, hasExpired: expiresIn === 0, resendIn: secondsUntil(state.resendAt) };
}

function nextChange(situation: Situation): number | undefined {
  const { state, time } = situation;
  if (state.verifiedElsewhere) return undefined;
  const untilResend = (state.resendAt ?? 0) - time.now;
  const untilExpiry = (state.expiresAt ?? 0) - time.now;
  const untilNextSecond = (ms: number): number => (ms > 0 ? ms % 1000 || 1000 : 0);
  const untilRetry = autoSendsIn(situation) > 0 ? untilNextSecond(untilResend) : untilResend;
  const waits = {
    address: [TYPING_PAUSE_MS - time.sinceTypingMs, state.error ? untilRetry : 0],
    // The spam hint appears with one of these ticks.
    code: [untilNextSecond(untilResend > 0 ? untilResend : untilExpiry)],
    done: [],
  }[state.step].filter((ms) => ms > 0);
  return waits.length > 0 ? Math.ceil(Math.min(...waits, LONGEST_TIMER_MS)) : undefined;
}

/** Fills in what a message may say of the challenge. */
function say(template: string, situation: Situation): Phrase {
  const { email, reference, otpLength: digits = 0 } = situation.state;
  const time = formatCountdown(countdownsOf(situation).expiresIn, situation.language.tag);
  return fill(template, { email, reference, digits, time });
}
