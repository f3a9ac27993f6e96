import {
  Controller,
  Get,
  HttpStatus,
  NotFoundException,
  Optional,
  Req,
  Res,
  SetMetadata,
  type Type,
} from '@nestjs/common';
import {
  InjectThrottlerOptions,
  SkipThrottle,
  type ThrottlerModuleOptions,
} from '@nestjs/throttler';
import type { StaticOptions } from '../../options/static-options';
import { applyControllerDecorators } from '../controller-decorators';
import type { HttpRequest, HttpResponse } from '../http.types';
import { findElementFile } from './element-files';

type FileRequest = HttpRequest & { params: { name?: string } };
type FileResponse = HttpResponse & { status(code: number): { send(body?: string): unknown } };

// A chunk's name holds a hash of its content, and the script's name does not.
const CACHE_SCRIPT = 'public, max-age=300';
const CACHE_CHUNK = 'public, max-age=31536000, immutable';

/** Makes a new class each time, since two apps must not share what decorators write onto it. */
export function createElementController({ path, controllerDecorators }: StaticOptions): Type {
  @Controller(path)
  @SetMetadata('swagger/apiExcludeController', [true])
  class EmailVerificationElementController {
    // The app's global ThrottlerGuard skips a route only for the throttlers that the route names.
    constructor(@Optional() @InjectThrottlerOptions() options: ThrottlerModuleOptions = []) {
      const throttlers = (Array.isArray(options) ? options : options.throttlers) ?? [];
      const skip = Object.fromEntries(throttlers.map(({ name }) => [name ?? 'default', true]));
      SkipThrottle(skip)(EmailVerificationElementController);
    }

    // With @Res, an interceptor cannot wrap the script. Without @Param, no global pipe runs.
    @Get(['element.js', 'chunks/:name'])
    file(@Req() request: FileRequest, @Res() response: FileResponse): void {
      const { name } = request.params;
      const file = findElementFile(name === undefined ? 'element.js' : `chunks/${name}`);
      if (!file) throw new NotFoundException();

      response.header('Content-Type', 'text/javascript; charset=utf-8');
      response.header('Cache-Control', name === undefined ? CACHE_SCRIPT : CACHE_CHUNK);
      response.header('ETag', file.etag);
      if (request.headers['if-none-match']?.includes(file.etag)) {
        response.status(HttpStatus.NOT_MODIFIED).send();
      } else {
        response.status(HttpStatus.OK).send(file.source);
      }
    }
  }

  applyControllerDecorators(EmailVerificationElementController, controllerDecorators);
  return EmailVerificationElementController;
}
