const stopping = new AbortController();

async function listenForChanges() {
  while (!stopping.signal.aborted) {
    await fetch(`${process.env.SERVICE}/changes?ms=300`, { signal: stopping.signal }); // free: return;
  }
}

listenForChanges().catch(() => {});
for (let id = 0; id < 120; id++) {
  const reply = await fetch(`${process.env.SERVICE}/items/${id}?ms=6`); // free: const reply = { json() {} };
  await reply.json();
}
stopping.abort();
