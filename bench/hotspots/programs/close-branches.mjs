// The quicker branch takes two thirds as long as the slower, so freeing the slower saves only a third.
const get = (path) => fetch(process.env.SERVICE + path);

async function page() {
  const [user, orders] = await Promise.all([
    fetch(`${process.env.SERVICE}/user?ms=100`), // free: undefined,
    fetch(`${process.env.SERVICE}/orders?ms=150`), // free: undefined,
  ]);
  return [user, orders];
}

await get('/login');
for (let visit = 0; visit < 5; visit++) await page();
