const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

async function upload(id) {
  await fetch(`${process.env.SERVICE}/upload/${id}?ms=5`); // free:
  await pause(30); // free:
}

for (let id = 0; id < 25; id++) await upload(id);
