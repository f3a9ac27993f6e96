import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { logger } from '../common/logger';
import type { PurposeFields } from '../mail/mail.types';
import { plainLine } from '../mail/plain-text';
import type {
  BeforeRequestContext,
  BeforeRequestResult,
  HostRequest,
} from '../options/options.types';
import { SETTINGS, type Settings } from '../options/settings';
import { readContext, readNotice, readUserId } from '../rules/app-values';
import type { VerifiedAddress } from '../rules/proof';
import { mergeDecisions } from './decision';
import { readFromHook, readSignedInUser } from './hook-results';
import { checkPurposeClass, misspeltHooks } from './purpose-checks';
import { PurposeClasses } from './purpose-classes';
import type { PurposeHandler } from './purpose.types';

const MAX_ACTION_LENGTH = 500;

const CHECKED_DECISIONS: [keyof BeforeRequestResult, (value: unknown) => unknown][] = [
  ['userId', readUserId],
  ['notice', readNotice],
  ['context', readContext],
];

/** The app's purposes, each with the hooks of the options and those of its class. */
@Injectable()
export class Purposes implements OnModuleInit {
  private readonly classes: PurposeClasses;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly modules: ModulesContainer,
  ) {
    this.classes = new PurposeClasses(modules);
  }

  onModuleInit(): void {
    for (const purposeClass of this.classes.byName.values()) {
      checkPurposeClass(purposeClass, this.settings);
      for (const warning of misspeltHooks(purposeClass)) logger.warn(warning);
    }
    const { mail, perPurposeNames } = this.settings;
    const worded = Object.values(mail.wording).flatMap(Object.keys);
    this.warnOfUnknownNames(
      'mail.wording has lines',
      worded.filter((name) => name !== '*'),
    );
    this.warnOfUnknownNames('perPurpose has settings', perPurposeNames);
    this.warnOfSharedClasses();
  }

  /** The purpose of a request that names none. */
  get default(): string {
    return this.settings.purposes[0];
  }

  has(purpose: string): boolean {
    // While a factory is still making the class, the purpose must not run without its hooks.
    if (this.classes.byName.has(purpose)) return this.handlerOf(purpose) !== undefined;
    return this.settings.purposes.includes(purpose);
  }

  /** Whether only signed-in users may use this purpose. */
  needsUser(purpose: string): boolean {
    return this.handlerOf(purpose)?.currentUserId !== undefined;
  }

  /** Whether this purpose's codes approve an action, such as a payout. */
  isAction(purpose: string): boolean {
    return this.handlerOf(purpose)?.describeAction !== undefined;
  }

  /** The text that says what an action's code approves. Throws if there is none to show. */
  describeAction({ purpose, locale, context }: PurposeFields): string {
    const purposeClass = this.classes.byName.get(purpose);
    if (!purposeClass || !this.isAction(purpose)) {
      throw new Error(
        `this process has no class with that method for "${purpose}". Every process that shares the store needs it`,
      );
    }
    // The boot has not seen the classes of lazily loaded modules.
    checkPurposeClass(purposeClass, this.settings);
    const given = this.handlerOf(purpose)?.describeAction?.({ purpose, locale, context });
    const text = plainLine(given, MAX_ACTION_LENGTH);
    if (text !== undefined) return text;
    throw new Error(`it must return a string of 1 to ${MAX_ACTION_LENGTH} characters`);
  }

  async currentUserId(purpose: string, request: HostRequest): Promise<string | undefined> {
    const userId = await this.handlerOf(purpose)?.currentUserId?.(request);
    return readSignedInUser(this.nameOf(purpose, 'currentUserId'), userId);
  }

  async beforeRequest(context: BeforeRequestContext): Promise<BeforeRequestResult> {
    const { purpose, userId } = context;
    // Each hook gets a copy, so that the first cannot change what the second checks.
    const ofOption = (await this.settings.beforeRequest?.({ ...context })) || undefined;
    const ofClass = (await this.handlerOf(purpose)?.beforeRequest?.({ ...context })) || undefined;
    const decision = mergeDecisions(ofOption, ofClass);
    // The signed-in user goes before any that a hook names.
    if (userId !== undefined) decision.userId = userId;
    for (const [field, read] of CHECKED_DECISIONS) {
      const hook =
        ofClass?.[field] === undefined ? 'beforeRequest' : this.nameOf(purpose, 'beforeRequest');
      readFromHook(hook, decision[field], read);
    }
    return decision;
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
  async link({ purpose, locale, context }: PurposeFields): Promise<unknown> {
    const handler = this.handlerOf(purpose);
    const owner = handler?.link === undefined ? this.settings.mail : handler;
    return typeof owner.link === 'function' ? owner.link({ purpose, locale, context }) : owner.link;
  }

  /** Where the app gave that link, for an error message. */
  linkName(purpose: string): string {
    const hasOwnLink = this.handlerOf(purpose)?.link !== undefined;
    return hasOwnLink ? this.nameOf(purpose, 'link') : 'mail.link';
  }

  private handlerOf(purpose: string): PurposeHandler | undefined {
    return this.classes.byName.get(purpose)?.provider.instance ?? undefined;
  }

  private nameOf(purpose: string, member: keyof PurposeHandler): string {
    return `${this.classes.byName.get(purpose)?.type.name}.${member}`;
  }

  private warnOfSharedClasses(): void {
    const [first, second] = [...this.modules.values()].flatMap(
      ({ providers }) => providers.get(Purposes) ?? [],
    );
    const names = [...this.classes.byName.keys()];
    if (!second || first?.instance !== this || names.length === 0) return;
    logger.warn(
      `The module is registered more than once, and each registration serves every purpose class (${names.join(', ')}) with its own lifetimes and limits. A caller can choose the weakest. Register the module once.`,
    );
  }

  private warnOfUnknownNames(subject: string, names: readonly string[]): void {
    const unknown = [...new Set(names)].filter((name) => !this.has(name));
    if (unknown.length === 0) return;
    logger.warn(
      `${subject} for ${JSON.stringify(unknown)}, which the "purposes" option does not list.`,
    );
  }
}
