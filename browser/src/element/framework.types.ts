/** @ts-ignore Your app may have no React. */
import type * as React from 'react';
/** @ts-ignore Your app may have no Vue. */
import type * as Vue from 'vue';
import type { EmailVerificationElement } from './element';
import type { VerifiedEvent } from './element.types';

type Settable =
  | 'baseUrl'
  | 'purpose'
  | 'email'
  | 'name'
  | 'credentials'
  | 'readOnly'
  | 'autoSend'
  | 'disabled'
  | 'value'
  | 'headers'
  | 'fields'
  | 'messages'
  | 'options';

/** What a template may set on the tag. */
type Props = Partial<Pick<EmailVerificationElement, Settable>> & {
  'base-url'?: string;
  readonly?: boolean;
  'auto-send'?: boolean;
  form?: string;
};

interface ReactTags {
  'email-verification': Props &
    React.HTMLAttributes<EmailVerificationElement> &
    React.RefAttributes<EmailVerificationElement> & {
      /** In lower case: React takes the rest of the name as the event's. */
      onverified?: (event: VerifiedEvent) => void;
    };
}

interface VueTags {
  'email-verification': new () => EmailVerificationElement & {
    $props: Props &
      Vue.HTMLAttributes &
      Vue.PublicProps & { onVerified?: (event: VerifiedEvent) => void };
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
