import {
  createElement,
  forwardRef,
  useEffect,
  useImperativeHandle,
  useLayoutEffect,
  useRef,
  type ForwardedRef,
  type ReactElement,
} from 'react';
import '../element/index';
import type { EmailVerificationElement } from '../element/index';
import type { HookResult } from './hook';
import { applyProps, listen, type EmailVerificationProps } from './props';

// React 18 warns of a layout effect on the server, where neither kind runs.
const useClientLayoutEffect = typeof document === 'undefined' ? useEffect : useLayoutEffect;

/** What `useEmailVerification` returns: the fields of the state, the state as one object, and the actions. */
export type EmailVerification = HookResult;

/**
 * `<email-verification>` inside a `<div>`, for React 18 and 19, with or without server rendering.
 * Its `ref` is the element.
 */
export const EmailVerification = forwardRef(function EmailVerification(
  props: EmailVerificationProps,
  ref: ForwardedRef<EmailVerificationElement>,
): ReactElement {
  const container = useRef<HTMLDivElement>(null);
  const element = useRef<EmailVerificationElement | undefined>(undefined);
  const applied = useRef<EmailVerificationProps>({});

  // React does not render the tag. In a server's HTML it could start before hydration, and would then
  // send requests without `headers` and fire events that nobody hears.
  useClientLayoutEffect(() => {
    if (!element.current) {
      element.current = document.createElement('email-verification');
      listen(element.current, () => applied.current);
    }
    const before = applied.current;
    applied.current = props;
    applyProps(element.current, before, props);
    if (!element.current.parentNode) container.current?.append(element.current);
  });
  useImperativeHandle(ref, () => element.current as EmailVerificationElement, []);

  return createElement('div', { ref: container });
});
