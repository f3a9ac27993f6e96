/**
 * What DNS said to one query: the records' values, or `undefined` after a time-out, a server failure
 * or a refusal. The list is empty both for a name that does not exist and for one with no such record.
 */
export type Answer = readonly string[] | undefined;

/** The answers so far. `ROOT_NS` is for the root's name servers; the others are for the domain. */
export type Answers = Partial<Record<Query, Answer>>;
export type Query = 'MX' | 'A' | 'AAAA' | 'ROOT_NS';

/** Only `undeliverable` refuses a request. */
export type Verdict = 'deliverable' | 'undeliverable' | 'no answer' | 'unreliable resolver';

// Node gives the exchange "." of a null MX (RFC 7505) as an empty string.
const NULL_EXCHANGE = '';

/** The verdict on a domain, or the queries that it still needs. */
export function decide(answers: Answers): Verdict | Query[] {
  if (!('MX' in answers)) return ['MX'];
  if (!answers.MX) return 'no answer';
  if (answers.MX.length > 0) {
    // A null MX beside a real one is a mistake, and mail servers may still use the real one.
    return answers.MX.every((host) => host === NULL_EXCHANGE) ? 'undeliverable' : 'deliverable';
  }

  // With no MX, mail goes to the domain's own address (RFC 5321, 5.1). Ask even after "no such
  // domain", which some servers say of a name that only lacks the record (RFC 4074, 4.2).
  if (!('A' in answers)) return ['A', 'AAAA'];
  if (answers.A?.length || answers.AAAA?.length) return 'deliverable';
  if (!answers.A || !answers.AAAA) return 'no answer';

  // A sandbox's resolver denies every name. Ask after each denial, since it may begin at any time.
  if (!('ROOT_NS' in answers)) return ['ROOT_NS'];
  if (!answers.ROOT_NS) return 'no answer';
  return answers.ROOT_NS.length > 0 ? 'undeliverable' : 'unreliable resolver';
}
