import { decide } from './verdict';

const DENIED = { MX: 'no such name', A: 'no such name', AAAA: 'no such name' };
const EMPTY = { MX: [], A: [], AAAA: [] };

it.each([
  [{}, ['MX']],
  [{ MX: undefined }, 'no answer'],
  [{ MX: ['mx.acme.test'] }, 'deliverable'],
  [{ MX: [''] }, 'undeliverable'],
  [{ MX: ['', 'mx.acme.test'] }, 'deliverable'],
  [{ MX: 'no such name' }, ['A', 'AAAA', 'CONTROL']],
  [{ MX: [] }, ['A', 'AAAA', 'CONTROL']],
  [{ ...DENIED, A: ['192.0.2.1'] }, 'deliverable'],
  [{ ...DENIED, AAAA: ['2001:db8::1'] }, 'deliverable'],
  [{ ...DENIED, A: ['192.0.2.1'], AAAA: undefined }, 'deliverable'],
  [{ ...DENIED, A: undefined, CONTROL: ['ns.test'] }, 'no answer'],
  [{ ...DENIED, AAAA: undefined, CONTROL: ['ns.test'] }, 'no answer'],
  [{ ...DENIED, CONTROL: ['ns.test'] }, 'undeliverable'],
  [{ ...DENIED, CONTROL: [] }, 'unreliable resolver'],
  [{ ...DENIED, CONTROL: undefined }, 'no answer'],
  [{ ...DENIED, CONTROL: 'no such name' }, 'unreliable resolver'],
  [{ ...EMPTY, CONTROL: ['ns.test'] }, 'undeliverable'],
  [{ ...EMPTY, CONTROL: [] }, 'unreliable resolver'],
  [{ ...EMPTY, CONTROL: undefined }, 'no answer'],
])('%p gives %p', (answers, expected) => {
  expect(decide(answers)).toEqual(expected);
});
