const { Client } = require('pg');

async function loadPlace(client, id) {
  const { rows } = await client.query('select * from places where id = $1', [id]); // free: const rows = [{}];
  return rows[0];
}

async function main() {
  const client = new Client();
  await client.connect();
  const places = [];
  for (let id = 1; id <= 6000; id++) places.push(await loadPlace(client, id));
  await client.query('select count(distinct city) from places'); // free:
  await client.end();
}

main();
