import { BadRequestException, Body, Controller, Param, Post } from '@nestjs/common';
import { IngestService } from './ingest.service.js';

@Controller('events')
export class IngestController {
  constructor(private readonly ingest: IngestService) {}

  @Post(':topic')
  async post(@Param('topic') topic: string, @Body() events: unknown): Promise<{ accepted: number }> {
    if (!Array.isArray(events)) throw new BadRequestException('The body must be a JSON array of events');
    let accepted = 0;
    for (const event of events) if ((await this.ingest.accept(topic, event)).accepted) accepted++;
    return { accepted };
  }
}
