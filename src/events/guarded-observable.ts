import { Observable, Subscriber, type Observer, type Operator, type Subscription } from 'rxjs';
import { describeError, logger } from '../common/logger';

/**
 * An observable whose subscribers cannot end the process. RxJS rethrows what a subscriber throws
 * from a timer, where nothing can catch it; here it is logged instead.
 */
export class GuardedObservable<T> extends Observable<T> {
  // Operators build their result through `lift`, so this keeps piped observables guarded too.
  override lift<R>(operator?: Operator<T, R>): Observable<R> {
    const lifted = new GuardedObservable<R>();
    lifted.source = this;
    lifted.operator = operator;
    return lifted;
  }

  override subscribe(
    observerOrNext?: Partial<Observer<T>> | ((value: T) => void) | null,
    error?: ((error: unknown) => void) | null,
    complete?: (() => void) | null,
  ): Subscription {
    if (observerOrNext instanceof Subscriber) return super.subscribe(observerOrNext);
    const observer =
      typeof observerOrNext === 'object' && observerOrNext
        ? observerOrNext
        : { next: observerOrNext, error, complete };
    return super.subscribe({
      next: (value) => guard(() => observer.next?.(value)),
      error: (cause: unknown) =>
        guard(() => (observer.error ? observer.error(cause) : report(cause))),
      complete: () => guard(() => observer.complete?.()),
    });
  }
}

function guard(handler: () => unknown): void {
  try {
    Promise.resolve(handler()).catch(report);
  } catch (error) {
    report(error);
  }
}

function report(error: unknown): void {
  logger.error(`A subscriber of "events" threw: ${describeError(error)}`);
}
