import { useEffect, useMemo, useRef, useState, useSyncExternalStore } from 'react';
import {
  LookUpRetry,
  supply,
  VerificationFlow,
  type VerificationFlowOptions,
  type VerificationFlowState,
} from '../../../src/client/internal';

/** What `useEmailVerification` returns: the fields of the state, the state as one object, and the actions. */
export type HookResult = VerificationFlowState &
  Pick<
    VerificationFlow,
    'state' | 'start' | 'adopt' | 'submit' | 'resend' | 'back' | 'restore' | 'clear'
  >;

/**
 * A `VerificationFlow` that lives as long as the component, and restores itself when that mounts.
 * `headers` and `fields` are read at each call. A new `baseUrl`, `purpose` or `locale` makes a new flow.
 */
export function useEmailVerification(options: VerificationFlowOptions): HookResult {
  const latest = useRef(options);
  useEffect(() => {
    latest.current = options;
  });
  const [lookUpRetry] = useState(() => new LookUpRetry(() => latest.current.headers));
  const flow = useMemo(
    () =>
      new VerificationFlow({
        ...options,
        headers: () => lookUpRetry.headers(),
        fields: async () => ({ ...(await supply(latest.current.fields)) }),
      }),
    [options.baseUrl, options.purpose, options.locale],
  );
  const read = (): VerificationFlowState => flow.state;
  const state = useSyncExternalStore(flow.subscribe, read, read);
  useEffect(() => {
    void flow.restore();
    return flow.destroy;
  }, [flow]);
  useEffect(() => void lookUpRetry.retryIfChanged(flow), [options.headers]);

  const { start, adopt, submit, resend, back, restore, clear } = flow;
  return { ...state, state, start, adopt, submit, resend, back, restore, clear };
}
