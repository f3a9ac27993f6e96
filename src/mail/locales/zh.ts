import type { Wording } from '../wording';

/** Model-translated. */
export const zh: Wording = {
  '*': {
    title: '您的[ {appName} ]验证码',
    instruction: '请在获取验证码的页面输入以下验证码，以验证您的邮箱地址。',
    expiry: '验证码{duration}内有效。',
    reference: '请求编号：{reference}',
    linkIntro: '或在获取验证码时使用的浏览器中继续：',
    linkButton: '继续',
    keepSecret: '请勿将验证码告诉任何人。',
    notYou: '如非本人操作，请忽略此邮件。不输入验证码，就不会发生任何变更。',
    actionTitle: '您的[ {appName} ]授权验证码',
    actionInstruction: '此验证码用于授权以下操作，请确认所有信息无误后再输入。',
    actionNotYou:
      '如非本人操作，请勿输入验证码。可能有他人已登录您的账号，请立即保护账号并联系客服。',
    accountExistsTitle: '此邮箱已注册[ {appName} ]账号',
    accountExists:
      '有人为此邮箱申请了验证码，但该邮箱已注册账号。请直接登录；如忘记密码，可以重置密码。',
    noAccountTitle: '此邮箱尚未注册[ {appName} ]账号',
    noAccount: '有人为此邮箱申请了验证码，但该邮箱尚未注册账号。您可能是用其他邮箱注册的。',
    noticeNotYou: '如非本人操作，请忽略此邮件。没有发生任何变更。',
    passwordChangedTitle: '您的[ {appName} ]密码已更改',
    passwordChanged: '您的[ {appName} ]账号的密码已更改。如是本人操作，则无需处理。',
    passwordChangedNotYou: '如非本人操作，可能有他人能够访问您的账号。请立即重置密码并联系客服。',
    emailChangedTitle: '您的[ {appName} ]邮箱已更改',
    emailChanged:
      '您的[ {appName} ]账号现已改用 {newEmail}，不再使用此邮箱。如是本人操作，则无需处理。',
    emailChangedNotYou: '如非本人操作，可能有他人能够访问您的账号。请立即联系客服以找回账号。',
    helpButton: '获取帮助',
    invitationTitle: '来自 {invitedBy} 的[ {appName} ]邀请',
    invitation: '{invitedBy} 邀请您加入[ {appName}]。请打开邀请查看详情，再决定是否接受。',
    invitationButton: '查看邀请',
    invitationUnexpected: '如果您不认识邀请人，可以忽略此邮件。只要您不接受，就不会发生任何变更。',
  },
  'sign-up': {
    title: '您的[ {appName} ]注册验证码',
    instruction: '您正在使用此邮箱注册账号，请输入以下验证码完成注册。',
  },
  'change-email': {
    title: '您的[ {appName} ]更换邮箱验证码',
    instruction: '您正在将账号的邮箱更换为此地址，请输入以下验证码完成更换。',
  },
  'reset-password': {
    title: '您的[ {appName} ]重置密码验证码',
    instruction: '您正在重置密码，请输入以下验证码。泄露验证码可能导致账号被盗。',
  },
  'sign-in': {
    title: '您的[ {appName} ]登录验证码',
    instruction: '您正在登录，请输入以下验证码。泄露验证码后，他人即可登录您的账号。',
  },
};
