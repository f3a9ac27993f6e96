/** @ts-ignore Your app may have no React. */
import type * as React from 'react';
/** @ts-ignore Your app may have no Vue. */
import type * as Vue from 'vue';
/** @ts-ignore Your app may have no Svelte. */
import type * as Svelte from 'svelte/elements';
import type { EmailVerificationElement } from './element';
import type { StateChangeEvent, VerifiedEvent } from './element.types';

type Settable =
  | 'baseUrl'
  | 'purpose'
  | 'email'
  | 'token'
  | 'name'
  | 'credentials'
  | 'readOnly'
  | 'autoSend'
  | 'autofocus'
  | 'disabled'
  | 'value'
  | 'headers'
  | 'fields'
  | 'messages'
  | 'options';

/** The properties that a framework may set. */
export type ElementProperties = Partial<Pick<EmailVerificationElement, Settable>>;

/** What a template may set on the tag. */
type Props = ElementProperties & {
  'base-url'?: string;
  readonly?: boolean;
  'auto-send'?: boolean;
  form?: string;
};

/** In lower case: React and Svelte take the rest of the name as the event's. */
interface Listeners {
  onverified?: (event: VerifiedEvent) => void;
  onstatechange?: (event: StateChangeEvent) => void;
}

interface ReactTags {
  'email-verification': Props &
    Listeners &
    React.HTMLAttributes<EmailVerificationElement> &
    React.RefAttributes<EmailVerificationElement>;
}

interface VueProps {
  onVerified?: (event: VerifiedEvent) => void;
  onStatechange?: (event: StateChangeEvent) => void;
  // Vue's type checker takes the tag for a component, and looks for these two behind `v-model`.
  modelValue?: string;
  'onUpdate:modelValue'?: (proof: string) => void;
}

interface VueTags {
  'email-verification': new () => EmailVerificationElement & {
    $props: Props & VueProps & Vue.HTMLAttributes & Vue.PublicProps;
  };
}

declare module 'react' {
  namespace JSX {
    interface IntrinsicElements extends ReactTags {}
  }
}

declare module 'vue' {
  interface GlobalComponents extends VueTags {}
}

declare module 'svelte/elements' {
  interface SvelteHTMLElements {
    'email-verification': Props & Listeners & Svelte.HTMLAttributes<EmailVerificationElement>;
  }
}
