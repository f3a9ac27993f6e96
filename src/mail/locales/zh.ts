import type { Wording } from './wording';

/** Model-translated. */
export const zh: Wording = {
  title: (appName) => (appName ? `您的 ${appName} 验证码` : '您的验证码'),
  instruction: '请在申请验证码的页面输入以下验证码，以确认您的邮箱地址。',
  expiry: (duration) => `验证码将在${duration}后失效。`,
  reference: (reference) => `识别码：${reference}`,
  keepSecret: '请勿将验证码告诉任何人。',
  notYou: '如非本人操作，请忽略此邮件。没有验证码，不会发生任何变更。',
};
