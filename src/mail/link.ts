const LOOPBACK = /^(127(\.\d+){3}|\[::1\]|(.+\.)?localhost)$/;

export const LINK_RULE = 'an https:// URL without a login (http:// on localhost)';

/** Whether a code may be put into this URL. Over plain HTTP, the network could read it off the page. */
export function isLinkUrl(value: unknown): value is string {
  if (typeof value !== 'string' || !URL.canParse(value)) return false;
  if (!/^https?:\/\/[^\s\p{Cc}]+$/iu.test(value)) return false;
  const { protocol, hostname, username, password } = new URL(value);
  return (protocol === 'https:' || LOOPBACK.test(hostname)) && !username && !password;
}

/** Puts the code into the fragment, which browsers send to no server. A hash router's route is kept. */
export function linkWithCode(pageUrl: string, reference: string, otp: string): string {
  const url = new URL(pageUrl);
  const separator = url.hash.includes('?') ? '&' : '?';
  url.hash = `${url.hash && url.hash + separator}email-verification=${reference}.${otp}`;
  return url.href;
}
