import {
  Controller,
  HttpCode,
  HttpStatus,
  Inject,
  Post,
  Req,
  Res,
  UseGuards,
  type Type,
} from '@nestjs/common';
import { OptionError } from '../../options/option-error';
import { SETTINGS, type Settings } from '../../options/settings';
import type { StaticOptions } from '../../options/static-options';
import { ChannelGuard } from './channel.guard';
import type { HttpRequest, HttpResponse } from '../http.types';
import { ApiRoute } from '../openapi/decorators';
import { newRequestBody, setPurposeExample, TokenBody, VerifyBody } from '../openapi/models';
import { throwWithErrorHeaders } from '../error-headers';
import { Routes } from './routes';
import { CountedAs, EmailVerificationThrottlerGuard } from '../throttle/throttler.guard';

const PASS_THROUGH = { passthrough: true };

/** Makes a new class each time: decorators write onto it, and two apps must not share what they wrote. */
export function createController({ path, controllerDecorators }: StaticOptions): Type {
  const RequestBody = newRequestBody();

  @Controller(path)
  @UseGuards(ChannelGuard, EmailVerificationThrottlerGuard)
  class EmailVerificationController {
    constructor(
      private readonly routes: Routes,
      @Inject(SETTINGS) { purposes }: Settings,
    ) {
      setPurposeExample(RequestBody, purposes[0]);
    }

    @Post('request')
    @HttpCode(HttpStatus.ACCEPTED)
    @CountedAs('send')
    @ApiRoute('request', RequestBody)
    request(
      @Req() request: HttpRequest,
      @Res(PASS_THROUGH) response: HttpResponse,
    ): Promise<object> {
      return answer(response, this.routes.request(request, response));
    }

    @Post('resend')
    @HttpCode(HttpStatus.ACCEPTED)
    @CountedAs('send')
    @ApiRoute('resend', TokenBody)
    resend(
      @Req() request: HttpRequest,
      @Res(PASS_THROUGH) response: HttpResponse,
    ): Promise<object> {
      return answer(response, this.routes.resend(request, response));
    }

    @Post('verify')
    @HttpCode(HttpStatus.OK)
    @CountedAs('verify')
    @ApiRoute('verify', VerifyBody)
    verify(
      @Req() request: HttpRequest,
      @Res(PASS_THROUGH) response: HttpResponse,
    ): Promise<object> {
      return answer(response, this.routes.verify(request));
    }

    @Post('status')
    @HttpCode(HttpStatus.OK)
    @ApiRoute('status', TokenBody)
    status(
      @Req() request: HttpRequest,
      @Res(PASS_THROUGH) response: HttpResponse,
    ): Promise<object> {
      return answer(response, this.routes.status(request, response));
    }

    @Post('cancel')
    @HttpCode(HttpStatus.NO_CONTENT)
    @ApiRoute('cancel', TokenBody)
    cancel(@Req() request: HttpRequest, @Res(PASS_THROUGH) response: HttpResponse): Promise<void> {
      return answer(response, this.routes.cancel(request, response));
    }
  }

  controllerDecorators.forEach((decorator, index) =>
    decorate(EmailVerificationController, decorator, index),
  );
  return EmailVerificationController;
}

function answer<T>(response: HttpResponse, work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => throwWithErrorHeaders(response, error));
}

// Hosts' guards look for their metadata on the class, on the handler, or on both.
function decorate(
  controller: Type,
  decorator: ClassDecorator | MethodDecorator,
  index: number,
): void {
  const prototype = controller.prototype as object;
  try {
    (decorator as ClassDecorator)(controller);
    for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (name !== 'constructor') {
        (decorator as MethodDecorator)(prototype, name, descriptor as PropertyDescriptor);
      }
    }
  } catch {
    throw new OptionError(
      `controllerDecorators[${index}]`,
      'does not work on both a class and a method',
      'Give a decorator that does, such as one made with SetMetadata',
    );
  }
}
