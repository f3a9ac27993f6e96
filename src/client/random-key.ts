// Not `randomUUID`, which pages on plain HTTP lack. With no source of randomness, no key is safer than a weak one.
export function randomKey(): string | undefined {
  if (typeof crypto === 'undefined') return undefined;
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) =>
    byte.toString(16).padStart(2, '0'),
  ).join('');
}
