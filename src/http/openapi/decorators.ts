import { applyDecorators, HttpCode, SetMetadata, type Type } from '@nestjs/common';
import { ERRORS, type EmailVerificationErrorCode } from '../../protocol/error-codes';
import { ERROR_HEADER, PROOF_FIELD, PROOF_HEADER } from '../../protocol/wire-names';
import { ErrorResponse } from '../routes/response.dto';
import { OPERATIONS, type Operation } from './operations';

// These write the metadata that @nestjs/swagger reads, so that we never have to load it.
const PARAMETERS = 'swagger/apiParameters';

const RETRY_AFTER = {
  'Retry-After': { description: 'Seconds to wait.', schema: { type: 'integer' } },
};
const ERROR_HEADERS = {
  [ERROR_HEADER]: { description: 'The errorCode and its details.', schema: { type: 'string' } },
};

/** Sets a route's status, and describes the route to @nestjs/swagger, if the app uses it. */
export function ApiRoute(route: keyof typeof OPERATIONS, body: Type): MethodDecorator {
  const { summary, status, response, errors }: Operation = OPERATIONS[route];
  return applyDecorators(
    HttpCode(status),
    SetMetadata('swagger/apiOperation', { summary }),
    SetMetadata('swagger/apiConsumes', ['application/json', 'application/x-www-form-urlencoded']),
    SetMetadata(PARAMETERS, [{ in: 'body', required: true, type: body }]),
    SetMetadata('swagger/apiResponse', { [status]: { ...response }, ...errorResponses(errors) }),
  );
}

/** Adds the proof's header to whatever the app has said of its own route. */
export function ApiProofHeader(purpose: string): MethodDecorator {
  return (_target, _key, { value }) => {
    const handler = value as object;
    const header = {
      name: PROOF_HEADER,
      in: 'header',
      required: false,
      description: `The proof of an address verified for "${purpose}". Required, here or as the body field ${PROOF_FIELD}.`,
      schema: { type: 'string' },
    };
    const others = (Reflect.getMetadata(PARAMETERS, handler) ?? []) as unknown[];
    Reflect.defineMetadata(PARAMETERS, [...others, header], handler);
  };
}

function errorResponses(codes: EmailVerificationErrorCode[]): Record<number, object> {
  const responses: Record<number, object> = {};
  for (const status of new Set<number>(codes.map((code) => ERRORS[code].status))) {
    const possible = codes.filter((code) => ERRORS[code].status === status);
    responses[status] = {
      description: possible.map((code) => `\`${code}\`: ${ERRORS[code].message}`).join('\n\n'),
      headers: { ...ERROR_HEADERS, ...(status === 429 && RETRY_AFTER) },
      type: ErrorResponse,
    };
  }
  return responses;
}
