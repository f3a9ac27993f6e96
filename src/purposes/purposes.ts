import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { logger } from '../common/logger';
import type { MailFields } from '../mail/mail.types';
import type {
  BeforeRequestContext,
  BeforeRequestResult,
  HostRequest,
} from '../options/options.types';
import { SETTINGS, type Settings } from '../options/settings';
import type { VerifiedAddress } from '../rules/proof';
import { mergeDecisions } from './decision';
import {
  checkPurposeClass,
  findPurposeClasses,
  misspeltHooks,
  type PurposeClass,
} from './purpose-classes';
import type { PurposeHandler, UserId } from './purpose.types';

/** The app's purposes, each with the hooks of the options and those of its class. */
@Injectable()
export class Purposes implements OnModuleInit {
  private found = new Map<string, PurposeClass>();
  private modulesSearched = 0;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly modules: ModulesContainer,
  ) {}

  onModuleInit(): void {
    // Search again: an earlier call may have come before a factory had made its class.
    this.modulesSearched = 0;
    for (const purposeClass of this.classes.values()) {
      checkPurposeClass(purposeClass);
      for (const warning of misspeltHooks(purposeClass)) logger.warn(warning);
    }
    this.warnOfUnusedWording();
  }

  /** The purpose of a request that names none. */
  get default(): string {
    return this.settings.purposes[0];
  }

  has(purpose: string): boolean {
    return this.settings.purposes.includes(purpose) || this.classes.has(purpose);
  }

  /** Whether only signed-in users may use this purpose. */
  needsUser(purpose: string): boolean {
    return this.handlerOf(purpose)?.currentUserId !== undefined;
  }

  async currentUserId(
    purpose: string,
    request: HostRequest,
  ): Promise<NonNullable<UserId> | undefined> {
    const userId = await this.handlerOf(purpose)?.currentUserId?.(request);
    // `signedIn && id` and `id ?? ''` mean nobody too, but 0 is an id.
    return userId || userId === 0 ? userId : undefined;
  }

  async beforeRequest(context: BeforeRequestContext): Promise<BeforeRequestResult> {
    // Each gets a copy, so that the first cannot change what the second checks.
    const ofOption = await this.settings.beforeRequest?.({ ...context });
    const ofClass = await this.handlerOf(context.purpose)?.beforeRequest?.({ ...context });
    return mergeDecisions(ofOption || undefined, ofClass || undefined);
  }

  hasOnVerified(purpose: string): boolean {
    return (this.settings.onVerified ?? this.handlerOf(purpose)?.onVerified) !== undefined;
  }

  async onVerified(verified: VerifiedAddress): Promise<void> {
    const { purpose, userId } = verified;
    await this.settings.onVerified?.({ ...verified });
    // It was opened before the class existed. TypeORM 0.3 would read `{ id: undefined }` as every user.
    if (userId === undefined && this.needsUser(purpose)) return;
    await this.handlerOf(purpose)?.onVerified?.(verified);
  }

  /** The page that an email links to, as the app gave it. */
  async link({ purpose, locale, context }: MailFields): Promise<unknown> {
    const handler = this.handlerOf(purpose);
    const owner = handler?.link === undefined ? this.settings.mail : handler;
    return typeof owner.link === 'function' ? owner.link({ purpose, locale, context }) : owner.link;
  }

  /** Where the app gave that link, for an error message. */
  linkName(purpose: string): string {
    const hasOwnLink = this.handlerOf(purpose)?.link !== undefined;
    return hasOwnLink ? `${this.classes.get(purpose)?.type.name}.link` : 'mail.link';
  }

  private handlerOf(purpose: string): PurposeHandler | undefined {
    return this.classes.get(purpose)?.provider.instance as PurposeHandler | undefined;
  }

  // Found on demand, since Nest calls no hooks in a testing module or in one that is loaded lazily.
  private get classes(): Map<string, PurposeClass> {
    if (this.modulesSearched !== this.modules.size) {
      this.found = findPurposeClasses(this.modules);
      this.modulesSearched = this.modules.size;
    }
    return this.found;
  }

  private warnOfUnusedWording(): void {
    const worded = new Set(Object.values(this.settings.mail.wording).flatMap(Object.keys));
    const unused = [...worded].filter((purpose) => purpose !== '*' && !this.has(purpose));
    if (unused.length === 0) return;
    logger.warn(
      `mail.wording has lines for ${JSON.stringify(unused)}, which the "purposes" option does not list.`,
    );
  }
}
