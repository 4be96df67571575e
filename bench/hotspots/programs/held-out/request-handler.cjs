const { pbkdf2Sync } = require('node:crypto');
const express = require('express');

const app = express();
app.get('/login/:user', (request, response) => {
  const key = pbkdf2Sync(request.params.user, 'salt', 25_000, 32, 'sha256'); // free: const key = '';
  const profile = JSON.stringify({ user: request.params.user, key }); // free: const profile = '';
  response.send(profile);
});

const server = app.listen(0, '127.0.0.1', async () => {
  for (let user = 0; user < 100; user++) await fetch(`http://127.0.0.1:${server.address().port}/login/${user}`);
  server.close();
  server.closeAllConnections();
});
