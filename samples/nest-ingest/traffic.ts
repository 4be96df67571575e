import { setTimeout as sleep } from 'node:timers/promises';

const TOPICS = ['clicks', 'orders'];

/** Posts requests of 50 events, about 20 a second. One event in each has no id, and is refused. */
export async function sendTraffic(url: string, requests: number): Promise<void> {
  for (let request = 0; request < requests; request++) {
    const events = Array.from({ length: 50 }, (_, index) => (index === 0 ? {} : { id: request * 50 + index }));
    const response = await fetch(`${url}/events/${TOPICS[request % TOPICS.length]}`, {
      method: 'POST',
      // A connection that stays busy would keep the server from closing on a signal.
      headers: { 'content-type': 'application/json', connection: 'close' },
      body: JSON.stringify(events),
    });
    const answer = await response.text();
    if (!response.ok) throw new Error(`The service answered ${response.status}: ${answer}`);
    await sleep(50);
  }
}
