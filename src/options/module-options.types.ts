import type { FactoryProvider, ModuleMetadata, Type } from '@nestjs/common';
import type { EmailVerificationOptions } from './options.types';

/** In `forRootAsync`, put these next to `useFactory`, not inside it: Nest needs them before any factory runs. */
export interface EmailVerificationStaticOptions {
  /** Base path of the routes, under your app's prefix and version. @default 'email-verification' */
  path?: string;
  /** `false` registers the service only, with no routes. @default true */
  controller?: boolean;
  /** Serves the element at `GET <path>/element.js`. @default true, or false with `controller: false` */
  serveElement?: boolean;
  /** Put on our controllers and on each handler, such as your `Public()`. @default [] */
  controllerDecorators?: readonly (ClassDecorator | MethodDecorator)[];
  /** The TypeORM data source that holds the tables. @default the default data source */
  dataSourceName?: string;
  /** Whether every module can inject the service. @default true */
  isGlobal?: boolean;
}

/** The argument of `forRoot`. */
export interface EmailVerificationModuleOptions
  extends EmailVerificationOptions, EmailVerificationStaticOptions {}

/** What `useClass` and `useExisting` point to. */
export interface EmailVerificationOptionsFactory {
  /** Called once, at boot. */
  createEmailVerificationOptions(): EmailVerificationOptions | Promise<EmailVerificationOptions>;
}

/** The argument of `forRootAsync`. Give exactly one of `useFactory`, `useClass` and `useExisting`. */
export interface EmailVerificationAsyncOptions extends EmailVerificationStaticOptions {
  /** Modules that export what the factory needs. */
  imports?: ModuleMetadata['imports'];
  /** The arguments of `useFactory`. */
  inject?: FactoryProvider['inject'];
  /** Computes the options. */
  useFactory?: FactoryProvider<EmailVerificationOptions>['useFactory'];
  /** A class that Nest makes for this module and asks for the options. */
  useClass?: Type<EmailVerificationOptionsFactory>;
  /** An existing provider to ask for the options. */
  useExisting?: Type<EmailVerificationOptionsFactory>;
}
