// An ingest service with POST /events/:topic, GET /metrics and GET /status. It sends itself traffic, shows its counters
// and its status, and stops.
// PORT fixes the port, and REQUESTS sets the length of the run: 12000 is about ten minutes.
import { NestFactory } from '@nestjs/core';
import { AppModule } from './app.module.js';
import { AUTHORIZATION } from './status.module.js';
import { sendTraffic } from './traffic.js';

async function main(): Promise<void> {
  const requests = Number(process.env.REQUESTS ?? 20);
  if (!Number.isInteger(requests) || requests < 1) {
    throw new Error(`REQUESTS must be a whole number of 1 or more, got ${process.env.REQUESTS}`);
  }
  const app = await NestFactory.create(AppModule);
  app.enableShutdownHooks();
  await app.listen(Number(process.env.PORT ?? 0), '127.0.0.1');
  const url = await app.getUrl();
  console.log(`Metrics are at ${url}/metrics`);
  console.log(`For the status: curl -H 'Authorization: ${AUTHORIZATION}' ${url}/status`);

  // A signal closes the server under the traffic, whose failure must not cut the shutdown short.
  const sent = await sendTraffic(url, requests).then(
    () => true,
    (error: unknown) => {
      if (app.getHttpServer().listening) throw error;
      return false;
    },
  );
  if (!sent) return;

  const metrics = await (await fetch(`${url}/metrics`)).text();
  console.log(metrics.match(/^items_\w+_(total|count)\{.*/gm)?.join('\n'));
  console.log(await (await fetch(`${url}/status`, { headers: { authorization: AUTHORIZATION } })).text());
  await app.close();
}

void main();
