import type { Wording } from '../wording';

export const en: Wording = {
  '*': {
    title: 'Your [{appName} ]verification code',
    instruction: 'Enter this code where you asked for it, to confirm your email address.',
    expiry: 'It expires in {duration}.',
    reference: 'Reference: {reference}',
    linkIntro: 'Or continue in the browser where you asked for the code:',
    linkButton: 'Continue',
    keepSecret: 'Do not share this code with anyone.',
    notYou: 'If you did not ask for it, ignore this email. Nothing happens without the code.',
    actionTitle: 'Your [{appName} ]approval code',
    actionInstruction:
      'This code approves the action below. Enter it only if every detail is right.',
    actionNotYou:
      'If you did not ask for this, do not enter the code. Someone else may be signed in to your account, so secure it now and contact support.',
    accountExistsTitle: 'You already have an account[ with {appName}]',
    accountExists:
      'Someone asked for a code for this email address, but it already has an account. Sign in instead, or reset your password if you have forgotten it.',
    noAccountTitle: 'No [{appName} ]account uses this address',
    noAccount:
      'Someone asked for a code for this email address, but no account uses it. You may have signed up with another address.',
    noticeNotYou: 'If that was not you, ignore this email. Nothing has changed.',
  },
  'sign-up': {
    title: 'Your [{appName} ]sign-up code',
    instruction: 'Enter this code to create an account with this email address.',
  },
  'change-email': {
    title: 'Confirm your new [{appName} ]email address',
    instruction: 'Enter this code to make this the new email address of your account.',
  },
  'reset-password': {
    title: 'Your [{appName} ]password reset code',
    instruction:
      'Enter this code to set a new password. Anyone you give it to can take over your account.',
  },
  'sign-in': {
    title: 'Your [{appName} ]sign-in code',
    instruction: 'Enter this code to sign in. Anyone you give it to can sign in to your account.',
  },
};
