/**
 * What DNS said to one query: the records' values, or `undefined` after a time-out, a server failure
 * or a refusal. The list is empty both for a name with no such record and for a referral to other
 * servers, which Node does not tell apart.
 */
export type Answer = readonly string[] | 'no such name' | undefined;

/** The answers so far. `CONTROL` is for the name servers of `CONTROL_DOMAIN`; the others are for the domain. */
export type Answers = Partial<Record<Query, Answer>>;
export type Query = 'MX' | 'A' | 'AAAA' | 'CONTROL';

/**
 * A denial counts only if the server also finds this domain, which must exist. A sandbox's resolver may
 * begin to deny every name at any time. It may still know the root and the top-level domains, as may a
 * server that only gives referrals, so those would prove nothing.
 */
export const CONTROL_DOMAIN = 'iana.org';

/** Only `undeliverable` refuses a request. */
export type Verdict = CertainVerdict | 'no answer' | 'unreliable resolver';
type CertainVerdict = 'deliverable' | 'undeliverable';

// Node gives the exchange "." of a null MX (RFC 7505) as an empty string.
const NULL_EXCHANGE = '';

/** The verdict on a domain, or the queries that it still needs. */
export function decide(answers: Answers): Verdict | Query[] {
  if (!('MX' in answers)) return ['MX'];
  if (!answers.MX) return 'no answer';
  if (hasRecords(answers.MX)) {
    // A null MX beside a real one is a mistake, and mail servers may still use the real one.
    return answers.MX.every((host) => host === NULL_EXCHANGE) ? 'undeliverable' : 'deliverable';
  }

  // With no MX, mail goes to the domain's own address (RFC 5321, 5.1). Ask even after "no such
  // name", which some servers say of a name that only lacks the record (RFC 4074, 4.2).
  if (!('A' in answers)) return ['A', 'AAAA', 'CONTROL'];
  if (hasRecords(answers.A) || hasRecords(answers.AAAA)) return 'deliverable';
  if (!answers.A || !answers.AAAA || !answers.CONTROL) return 'no answer';
  return hasRecords(answers.CONTROL) ? 'undeliverable' : 'unreliable resolver';
}

/** Whether the verdict is about the domain, and not about a fault of DNS. */
export function isCertain(verdict: Verdict): verdict is CertainVerdict {
  return verdict === 'deliverable' || verdict === 'undeliverable';
}

function hasRecords(answer: Answer): answer is readonly [string, ...string[]] {
  return Array.isArray(answer) && answer.length > 0;
}
