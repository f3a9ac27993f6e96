import { create, languageAt } from './dom';
import { FormListeners } from './form-listeners';
import { loadLanguage, withOverrides, type Overrides } from './messages';
import { ReflectingElement } from './reflecting-element';

/** Whether the browser has what the real element needs. Safari has both from 16.4. */
export function isSupported(): boolean {
  return 'attachInternals' in HTMLElement.prototype && 'replaceSync' in CSSStyleSheet.prototype;
}

/** Stands in for the element in a browser that is too old. It says so, and keeps the form from posting with no proof. */
export class FallbackElement extends ReflectingElement {
  declare messages: Overrides | undefined;
  readonly #formListeners = new FormListeners(this, { onEarlySubmit: () => this.scrollIntoView() });
  #connection: AbortController | undefined;

  get value(): string {
    return '';
  }
  // Frameworks write to a control's value.
  set value(_value) {}

  get form(): HTMLFormElement | null {
    const id = this.getAttribute('form');
    return id ? document.forms.namedItem(id) : this.closest('form');
  }
  set form(id: HTMLFormElement | string | null) {
    if (typeof id === 'string') this.setAttribute('form', id);
  }

  // This element stores nothing, but a page's sign-out must not throw.
  static async clearAll(): Promise<void> {}
  async clear(): Promise<void> {}

  override connectedCallback(): void {
    super.connectedCallback();
    this.#connection = new AbortController();
    this.#formListeners.connect(this.#connection.signal);
    void this.#draw();
  }

  disconnectedCallback(): void {
    this.#connection?.abort();
  }

  async #draw(): Promise<void> {
    const language = await loadLanguage(languageAt(this));
    // In a shadow root, since a framework may own the element's children.
    const root = this.shadowRoot ?? this.attachShadow({ mode: 'open' });
    const message = create('p', { part: 'error', role: 'alert', lang: language.tag, dir: 'auto' });
    message.textContent = withOverrides(language, this.messages).messages.browserTooOld;
    root.replaceChildren(message);
  }
}
