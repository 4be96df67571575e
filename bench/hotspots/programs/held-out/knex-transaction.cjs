const db = require('knex')({ client: 'pg', connection: {} });

async function migrate(trx) {
  await trx.raw('create temporary table copies on commit drop as select * from places where id <= 3000');
  const rows = await trx('copies').select('id', 'city').limit(1500);
  for (const { id, city } of rows) {
    await trx('copies').where({ id }).update({ city: city.toUpperCase() }); // free:
  }
  await trx('copies').count(); // free:
}

db.transaction(migrate).finally(() => db.destroy());
