import type { CSSProperties } from 'react';
import type { StateChangeEvent, VerifiedEvent } from '../element/element.types';
import type { ElementProperties } from '../element/framework.types';

/** The props of `EmailVerification`: the element's properties, its events, and the usual attributes. */
export interface EmailVerificationProps extends ElementProperties {
  /** The proof has appeared. */
  onVerified?: (event: VerifiedEvent) => void;
  /** The flow's state has changed. */
  onStateChange?: (event: StateChangeEvent) => void;
  /** The proof has appeared or gone. */
  onChange?: (event: Event) => void;
  /** The focus has left the element. */
  onBlur?: (event: FocusEvent) => void;
  /** `autofocus`, as React spells it. */
  autoFocus?: boolean;
  /** The id of the form that gets the proof, if the element is outside it. */
  form?: string;
  id?: string;
  lang?: string;
  className?: string;
  style?: CSSProperties;
}

const EVENTS = {
  onVerified: 'verified',
  onStateChange: 'statechange',
  onChange: 'change',
  onBlur: 'blur',
};

/** These are set as attributes, since their properties would turn `undefined` into text or ignore it. */
const ATTRIBUTES: Record<string, string> = {
  className: 'class',
  form: 'form',
  id: 'id',
  lang: 'lang',
};

/** Passes each event to the handler of the latest render. */
export function listen(element: HTMLElement, latest: () => EmailVerificationProps): void {
  for (const [prop, type] of Object.entries(EVENTS)) {
    element.addEventListener(type, (event) => {
      const handler = Reflect.get(latest(), prop) as EventListener | undefined;
      handler?.(event);
    });
  }
}

/** Sets on the element what has changed between two renders. */
export function applyProps(
  element: HTMLElement,
  before: EmailVerificationProps,
  after: EmailVerificationProps,
): void {
  for (const [name, value] of changes(before, after)) {
    if (name in EVENTS) continue;
    if (name === 'style') applyStyle(element.style, before.style ?? {}, after.style ?? {});
    else if (name === 'autoFocus') element.toggleAttribute('autofocus', !!value);
    else if (name in ATTRIBUTES || name.includes('-')) setAttribute(element, name, value);
    else Reflect.set(element, name, value);
  }
}

function changes(before: object, after: object): [name: string, value: unknown][] {
  return Object.keys({ ...before, ...after })
    .filter((name) => Reflect.get(before, name) !== Reflect.get(after, name))
    .map((name) => [name, Reflect.get(after, name)]);
}

function setAttribute(element: HTMLElement, prop: string, value: unknown): void {
  const name = ATTRIBUTES[prop] ?? prop;
  if (value === undefined || value === null) element.removeAttribute(name);
  else element.setAttribute(name, value as string);
}

function applyStyle(style: CSSStyleDeclaration, before: object, after: object): void {
  for (const [key, value] of changes(before, after)) {
    const name = key.startsWith('--') ? key : key.replace(/[A-Z]/g, '-$&').toLowerCase();
    // As in React, `false` removes a style, as in `{ color: isActive && 'red' }`.
    const text = typeof value === 'string' || typeof value === 'number' ? String(value) : '';
    // As in React, a number means pixels unless the property takes a plain number.
    const isPixels = typeof value === 'number' && !CSS.supports(name, text);
    style.setProperty(name, isPixels ? `${text}px` : text);
  }
}
