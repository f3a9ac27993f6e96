/** Holds a value, and tells its listeners of each new one. */
export class Publisher<T> {
  readonly #listeners = new Set<(value: T) => void>();
  #value: T;

  constructor(value: T) {
    this.#value = value;
  }

  get value(): T {
    return this.#value;
  }

  subscribe(listener: (value: T) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /** Drops all listeners. */
  clear(): void {
    this.#listeners.clear();
  }

  /** Changes the value and tells nobody, for a caller that is about to publish. */
  replace(value: T): void {
    this.#value = value;
  }

  publish(value: T): void {
    this.#value = value;
    for (const listener of Array.from(this.#listeners)) {
      try {
        listener(value);
      } catch (error) {
        // The page's own bug: show it, and let the flow and the other listeners go on.
        console.error(error);
      }
    }
  }
}
