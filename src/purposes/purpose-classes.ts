import type { Type } from '@nestjs/common';
import type { DiscoveryService, ModulesContainer } from '@nestjs/core';
import { purposeOf } from './purpose.decorator';

type ProviderRecord = ReturnType<DiscoveryService['getProviders']>[number];

/** A class under `@VerificationPurpose`, and Nest's record of its instance. */
export interface PurposeClass {
  type: Type;
  provider: ProviderRecord;
}

/** Finds the app's purpose classes on demand, since Nest calls no hooks in a testing module or a lazy one. */
export class PurposeClasses {
  private found = new Map<string, PurposeClass>();
  private modulesSearched = 0;
  // Nest lists a module before its async factories have finished, and one of them may yet make a class.
  private withoutInstance: ProviderRecord[] = [];

  constructor(private readonly modules: ModulesContainer) {}

  /** The classes, by the name of their purpose. */
  get byName(): ReadonlyMap<string, PurposeClass> {
    if (this.modulesSearched !== this.modules.size || this.withoutInstance.some(hasInstance)) {
      const all = [...this.modules.values()].flatMap(({ providers, controllers }) => [
        ...providers.values(),
        ...controllers.values(),
      ]);
      this.found = classesAmong(all);
      this.withoutInstance = all.filter((provider) => !hasInstance(provider));
      this.modulesSearched = this.modules.size;
    }
    return this.found;
  }
}

function hasInstance({ instance }: ProviderRecord): boolean {
  return instance !== undefined && instance !== null;
}

function classesAmong(providers: ProviderRecord[]): Map<string, PurposeClass> {
  const found = new Map<string, PurposeClass>();
  for (const provider of providers) {
    const type = classOf(provider);
    const name = purposeOf(type);
    if (!type || name === undefined) continue;
    const earlier = found.get(name)?.type;
    if (earlier && earlier !== type) {
      throw new Error(
        `EmailVerificationModule: ${earlier.name} and ${type.name} both have @VerificationPurpose(${JSON.stringify(name)}). Merge them, or rename one purpose.`,
      );
    }
    if (!earlier) found.set(name, { type, provider });
  }
  return found;
}

// A factory shows its class only by its instance, and a test's mock only by its token.
function classOf({ metatype, instance, token }: ProviderRecord): Type | undefined {
  const prototype: unknown = Reflect.getPrototypeOf(Object(instance) as object);
  const candidates = [metatype, (prototype as object | null)?.constructor, token];
  return candidates.find((candidate): candidate is Type => purposeOf(candidate) !== undefined);
}
