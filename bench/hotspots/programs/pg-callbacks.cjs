const { Client } = require('pg');

const client = new Client();

function load(id) {
  if (id === 2500) return client.end(() => {});
  const sql = `select count(*) from places where id between ${id} and ${id + 2000}`;
  client.query(sql, () => load(id + 1)); // free: setImmediate(load, id + 1);
  JSON.parse(JSON.stringify({ id, sql })); // free:
}

client.connect(() => load(1));
