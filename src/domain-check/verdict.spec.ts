import { decide } from './verdict';

const DENIED = { MX: [], A: [], AAAA: [] };

it.each([
  [{}, ['MX']],
  [{ MX: undefined }, 'no answer'],
  [{ MX: ['mx.acme.test'] }, 'deliverable'],
  [{ MX: [''] }, 'undeliverable'],
  [{ MX: ['', 'mx.acme.test'] }, 'deliverable'],
  [{ MX: [] }, ['A', 'AAAA']],
  [{ ...DENIED, A: ['192.0.2.1'] }, 'deliverable'],
  [{ ...DENIED, AAAA: ['2001:db8::1'] }, 'deliverable'],
  [{ ...DENIED, A: ['192.0.2.1'], AAAA: undefined }, 'deliverable'],
  [{ ...DENIED, A: undefined }, 'no answer'],
  [{ ...DENIED, AAAA: undefined }, 'no answer'],
  [DENIED, ['ROOT_NS']],
  [{ ...DENIED, ROOT_NS: ['ns.root.test'] }, 'undeliverable'],
  [{ ...DENIED, ROOT_NS: [] }, 'unreliable resolver'],
  [{ ...DENIED, ROOT_NS: undefined }, 'no answer'],
])('%p gives %p', (answers, expected) => {
  expect(decide(answers)).toEqual(expected);
});
