import knex from 'knex';

const db = knex({ client: 'pg', connection: {} });

async function describe(id) {
  const place = await db('places').where({ id }).first(); // free: const place = { city: 'Holtsville' };
  return place.city.normalize('NFD').toUpperCase(); // free: return '';
}

for (let id = 1; id <= 4000; id++) await describe(id);
await db('places').countDistinct('city'); // free:
await db.destroy();
