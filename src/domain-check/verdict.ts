/**
 * What DNS said to one query: the records' values, or `undefined` after a time-out, a server failure
 * or a refusal. The list is empty both for a name with no such record and for a referral to other
 * servers, which Node does not tell apart.
 */
export type Answer = readonly string[] | 'no such name' | undefined;

/**
 * The answers so far. `ROOT_NS` and `TLD_NS` are for the name servers of the root and of the top-level
 * domain; the others are for the domain.
 */
export type Answers = Partial<Record<Query, Answer>>;
export type Query = 'MX' | 'A' | 'AAAA' | 'ROOT_NS' | 'TLD_NS';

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

  // A denial counts only if the server finds the root, which a sandbox's resolver may stop doing at any
  // time. An empty answer may be a referral, and then that for the top-level domain is empty too.
  const controls: Query[] = answers.MX === 'no such name' ? ['ROOT_NS'] : ['ROOT_NS', 'TLD_NS'];

  // With no MX, mail goes to the domain's own address (RFC 5321, 5.1). Ask even after "no such
  // name", which some servers say of a name that only lacks the record (RFC 4074, 4.2).
  const queries: Query[] = ['A', 'AAAA', ...controls];
  if (!('A' in answers)) return queries;
  if (hasRecords(answers.A) || hasRecords(answers.AAAA)) return 'deliverable';
  if (queries.some((query) => !answers[query])) return 'no answer';
  const onlyRefers = Array.isArray(answers.TLD_NS) && answers.TLD_NS.length === 0;
  return hasRecords(answers.ROOT_NS) && !onlyRefers ? 'undeliverable' : 'unreliable resolver';
}

/** Whether the verdict is about the domain, and not about a fault of DNS. */
export function isCertain(verdict: Verdict): verdict is CertainVerdict {
  return verdict === 'deliverable' || verdict === 'undeliverable';
}

function hasRecords(answer: Answer): answer is readonly [string, ...string[]] {
  return Array.isArray(answer) && answer.length > 0;
}
