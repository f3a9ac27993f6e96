import { applyDecorators, HttpStatus, SetMetadata } from '@nestjs/common';
import { ERRORS, type EmailVerificationErrorCode } from '../../common/error-codes';
import { objectOf, OPERATIONS, type Operation } from './operations';
import { PROOF_FIELD, PROOF_HEADER } from '../wire';

// These write the metadata that @nestjs/swagger reads, so that we never have to load it.
const PARAMETERS = 'swagger/apiParameters';

const RETRY_AFTER = {
  'Retry-After': { description: 'Seconds to wait.', schema: { type: 'integer' } },
};
const DETAILS = {
  field: { type: 'string' },
  attempts_remaining: { type: 'integer' },
  retry_after: { type: 'integer' },
};

/** Describes one of our routes to @nestjs/swagger, if the host uses it. */
export function Documented(route: keyof typeof OPERATIONS): MethodDecorator {
  const { summary, body, status, answer, errors }: Operation = OPERATIONS[route];
  return applyDecorators(
    SetMetadata('swagger/apiOperation', { summary }),
    SetMetadata('swagger/apiConsumes', ['application/json', 'application/x-www-form-urlencoded']),
    SetMetadata(PARAMETERS, [{ in: 'body', required: true, type: String, schema: body }]),
    SetMetadata('swagger/apiResponse', { [status]: { ...answer }, ...errorResponses(errors) }),
  );
}

/** Adds the proof's header to whatever the host has said of its own route. */
export function DocumentedProof(purpose: string): MethodDecorator {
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
      ...(status === Number(HttpStatus.TOO_MANY_REQUESTS) && { headers: RETRY_AFTER }),
      schema: objectOf({
        statusCode: { type: 'integer', enum: [status] },
        error: { type: 'string' },
        message: { type: 'string' },
        errorCode: { type: 'string', enum: possible },
        details: objectOf({}, DETAILS),
      }),
    };
  }
  return responses;
}
