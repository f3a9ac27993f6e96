import { decide } from './verdict';

const DENIED = { MX: 'no such name', A: 'no such name', AAAA: 'no such name' };
const EMPTY = { MX: [], A: [], AAAA: [], ROOT_NS: ['ns.root.test'] };

it.each([
  [{}, ['MX']],
  [{ MX: undefined }, 'no answer'],
  [{ MX: ['mx.acme.test'] }, 'deliverable'],
  [{ MX: [''] }, 'undeliverable'],
  [{ MX: ['', 'mx.acme.test'] }, 'deliverable'],
  [{ MX: 'no such name' }, ['A', 'AAAA', 'ROOT_NS']],
  [{ MX: [] }, ['A', 'AAAA', 'ROOT_NS', 'TLD_NS']],
  [{ ...DENIED, A: ['192.0.2.1'] }, 'deliverable'],
  [{ ...DENIED, AAAA: ['2001:db8::1'] }, 'deliverable'],
  [{ ...DENIED, A: ['192.0.2.1'], AAAA: undefined }, 'deliverable'],
  [{ ...DENIED, A: undefined, ROOT_NS: ['ns.root.test'] }, 'no answer'],
  [{ ...DENIED, AAAA: undefined, ROOT_NS: ['ns.root.test'] }, 'no answer'],
  [{ ...DENIED, ROOT_NS: ['ns.root.test'] }, 'undeliverable'],
  [{ ...DENIED, ROOT_NS: [] }, 'unreliable resolver'],
  [{ ...DENIED, ROOT_NS: undefined }, 'no answer'],
  [{ ...DENIED, ROOT_NS: 'no such name' }, 'unreliable resolver'],
  [{ ...EMPTY, TLD_NS: ['ns.test'] }, 'undeliverable'],
  [{ ...EMPTY, TLD_NS: 'no such name' }, 'undeliverable'],
  [{ ...EMPTY, TLD_NS: [] }, 'unreliable resolver'],
  [{ ...EMPTY, TLD_NS: undefined }, 'no answer'],
])('%p gives %p', (answers, expected) => {
  expect(decide(answers)).toEqual(expected);
});
