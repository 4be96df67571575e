const Redis = require('ioredis');

async function main() {
  const redis = new Redis(process.env.REDIS);
  await redis.set('blob', 'x'.repeat(200));
  for (let batch = 0; batch < 30; batch++) {
    for (let key = 0; key < 400; key++) {
      await redis.get('blob'); // free:
    }
    await redis.info(); // free:
  }
  redis.disconnect();
}

main();
