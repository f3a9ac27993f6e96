const PROVIDERS = [
  'gmail.com',
  'googlemail.com',
  'hotmail.com',
  'outlook.com',
  'yahoo.com',
  'icloud.com',
  'protonmail.com',
  'naver.com',
  'hanmail.net',
];
// Real domains that are one slip away from a provider's.
const LOOKALIKES = ['mail.com', 'email.com', 'ymail.com', 'cloud.com'];

/** The address that was probably meant, if its domain is one slip away from a big provider's. */
export function suggestAddress(address: string): string | undefined {
  const [, local, domain = ''] = /^(.+)@([^@]+)$/.exec(address.trim().toLowerCase()) ?? [];
  if (PROVIDERS.includes(domain) || LOOKALIKES.includes(domain)) return undefined;
  const provider = PROVIDERS.find((candidate) => isOneSlipAway(domain, candidate));
  return provider && `${local}@${provider}`;
}

/** A letter that is wrong, missing or extra, or two that are swapped. */
function isOneSlipAway(typed: string, meant: string): boolean {
  let same = 0;
  while (same < typed.length && typed[same] === meant[same]) same++;
  const [a, b] = [typed.slice(same), meant.slice(same)];
  const swapped = a.charAt(1) + a.charAt(0) + a.slice(2);
  return a.slice(1) === b.slice(1) || a === b.slice(1) || a.slice(1) === b || swapped === b;
}
