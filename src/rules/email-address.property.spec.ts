import { domainToASCII } from 'node:url';
import fc from 'fast-check';
import { createTransport } from 'nodemailer';
import { EmailVerificationException } from '../common/email-verification.exception';
import { normalizeEmail } from './email-address';

function normalizeOrNull(typed) {
  try {
    return normalizeEmail(typed);
  } catch (error) {
    if (error instanceof EmailVerificationException && error.errorCode === 'email_invalid') {
      return null;
    }
    throw error;
  }
}

const awkward = fc.constantFrom(
  ...Array.from(".+'-%!=?_ßẞΣςİıſKĴǰ\u030c\u0307\u200d\u200c\u00adａ．。길ㄱüم"),
);
const unit = fc.oneof(
  { weight: 6, arbitrary: fc.constantFrom(...Array.from('abcXYZ019')) },
  { weight: 3, arbitrary: awkward },
  fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
  fc.string({ minLength: 1, maxLength: 1 }),
);
const part = fc.string({ unit, minLength: 1, maxLength: 6 });
const nearAddress = fc
  .tuple(part, part, fc.constantFrom('com', 'рф', 'example.'))
  .map(([local, host, top]) => `${local}@${host}.${top}`);
const codeUnits = fc.array(fc.nat(0xffff)).map((units) => String.fromCharCode(...units));

it('is idempotent, and throws only its own error, on any string', () => {
  fc.assert(
    fc.property(fc.oneof(nearAddress, nearAddress, codeUnits), (typed) => {
      const address = normalizeOrNull(typed);
      expect(address && normalizeOrNull(address)).toBe(address);
    }),
    { seed: 20_300_101, numRuns: 3000 },
  );
});

it("puts an accepted address in nodemailer's envelope as that one mailbox", async () => {
  const transport = createTransport({ streamTransport: true, buffer: true });
  await fc.assert(
    fc.asyncProperty(nearAddress.map(normalizeOrNull).filter(Boolean), async (address) => {
      const { envelope } = await transport.sendMail({
        from: 'a@example.com',
        to: { name: '', address },
        text: '',
      });
      // Beside a local part beyond ASCII, nodemailer spells the same domain in Unicode.
      expect(envelope.to.map((to) => to.replace(/(?<=@).*/, domainToASCII))).toEqual([address]);
    }),
    { seed: 20_300_101, numRuns: 500 },
  );
});
