const STRINGS = {
  baseUrl: 'base-url',
  purpose: 'purpose',
  email: 'email',
  name: 'name',
  credentials: 'credentials',
};
const BOOLEANS = {
  readOnly: 'readonly',
  autoSend: 'auto-send',
  autofocus: 'autofocus',
  disabled: 'disabled',
};

// So that a server which renders the page can import this file.
const Base = (globalThis.HTMLElement ?? Object) as typeof HTMLElement;

/** Vue and Svelte write a bound `false` as "false". `disabled` is the browser's, which ignores its value. */
function isOn(element: Element, attribute: string): boolean {
  const value = element.getAttribute(attribute);
  return value !== null && (value !== 'false' || attribute === 'disabled');
}

/** The element's attributes, as properties. Frameworks set a property only if it exists, or set nothing else. */
export class ReflectingElement extends Base {
  static readonly observedAttributes = [
    ...Object.values(STRINGS),
    ...Object.values(BOOLEANS),
    'lang',
    'token',
  ];

  /** Where the routes are. @default the script's folder if the module serves it, else `/email-verification` */
  declare baseUrl: string;
  /** One of the server's `purposes`. @default the server's first */
  declare purpose: string;
  /** A first value for the address. Progress made under another one is dropped. */
  declare email: string;
  /** The form field for the proof. @default `email_verification_proof` */
  declare name: string;
  /** `include` when the token travels in a cookie and the API has another origin. */
  declare credentials: string;
  /** The address in `email` cannot be changed. */
  declare readOnly: boolean;
  /** Requests a code for `email` on load. */
  declare autoSend: boolean;
  /** Focuses the field of the first step that is shown. */
  declare autofocus: boolean;
  /** As on a native control. */
  declare disabled: boolean;

  connectedCallback(): void {
    // A value that the page set before this script had loaded hides the setter of its name.
    for (const [property, value] of Object.entries(this)) {
      if (!(property in Object.getPrototypeOf(this))) continue;
      Reflect.deleteProperty(this, property);
      Reflect.set(this, property, value);
    }
  }
}

// Not in a static block: Safari before 16.4 cannot parse one, and must run the script to say that it is too old.
for (const [property, attribute] of Object.entries({ ...STRINGS, ...BOOLEANS })) {
  const isBoolean = property in BOOLEANS;
  Object.defineProperty(ReflectingElement.prototype, property, {
    configurable: true,
    get(this: HTMLElement) {
      return isBoolean ? isOn(this, attribute) : (this.getAttribute(attribute) ?? '');
    },
    set(this: HTMLElement, value: string | boolean | null | undefined) {
      const isAbsent = isBoolean
        ? !value || value === 'false'
        : value === null || value === undefined;
      if (isAbsent) this.removeAttribute(attribute);
      else this.setAttribute(attribute, isBoolean ? '' : String(value));
    },
  });
}
