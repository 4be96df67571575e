import { randomUUID, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { type CanActivate, Controller, type ExecutionContext, Get, Module, Req, Res, UseGuards } from '@nestjs/common';
import { statusHandler } from 'sinkmeter/status';

/** What a request for the status must have in its `Authorization` header. It is new at each start. */
export const AUTHORIZATION = `Bearer ${randomUUID()}`;

/** Stands for the service's own authentication. `statusHandler` checks no credentials. */
class OperatorGuard implements CanActivate {
  canActivate(context: ExecutionContext): boolean {
    const given = Buffer.from(context.switchToHttp().getRequest<IncomingMessage>().headers.authorization ?? '');
    const expected = Buffer.from(AUTHORIZATION);
    return given.length === expected.length && timingSafeEqual(given, expected);
  }
}

@Controller('status')
@UseGuards(OperatorGuard)
class StatusController {
  private readonly answer = statusHandler();

  @Get()
  status(@Req() request: IncomingMessage, @Res() response: ServerResponse): void {
    this.answer(request, response);
  }
}

/** Serves `/status`, and `/status?profile=10` for a profile of the next ten seconds. */
@Module({ controllers: [StatusController] })
export class StatusModule {}
