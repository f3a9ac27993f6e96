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
    passwordChangedTitle: 'Your [{appName} ]password was changed',
    passwordChanged:
      'The password for your [{appName} ]account was changed. If you made this change, there is nothing more to do.',
    passwordChangedNotYou:
      'If you did not make this change, someone else may have access to your account. Reset your password now and contact support.',
    emailChangedTitle: 'Your [{appName} ]email address was changed',
    emailChanged:
      'Your [{appName} ]account now uses {newEmail} instead of this address. If you made this change, there is nothing more to do.',
    emailChangedNotYou:
      'If you did not make this change, someone else may have access to your account. Contact support now to get your account back.',
    helpButton: 'Get help',
    invitationTitle: 'Invitation [to {appName} ]from {invitedBy}',
    invitation:
      '{invitedBy} has invited you to join[ {appName}]. Open the invitation to see the details and decide whether to accept.',
    invitationButton: 'View invitation',
    invitationUnexpected:
      'If you do not know the sender, you can ignore this email. Nothing happens unless you accept.',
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
