// Batch jobs that talk to databases, services and child processes.
import DataLoader from 'dataloader';
import pLimit from 'p-limit';
import PQueue from 'p-queue';
import { inTurn, loops, range, seeded, times } from '../../kit.mjs';
import {
  childProcess,
  hash,
  hashSync,
  postgres,
  query,
  redis,
  remoteService,
  script,
  sqliteQuery,
  workerPool,
} from '../../work.mjs';

export default [
  {
    name: 'transfers that lock one account',
    stages: ['checkFraud', 'postEntries'],
    async make(kit) {
      const [pool, fraud] = [await postgres(4), await remoteService({ name: 'fraud' })];
      const checkFraud = kit.stage('checkFraud', () => fraud(kit.cost('checkFraud', 5)));
      const lockAccount = kit.stage('lockAccount', (db) => db.query('select pg_advisory_xact_lock(4711)'));
      const postEntries = kit.stage('postEntries', (db) => query(db, kit.cost('postEntries', 7)));
      return () =>
        loops(4, 7, async () => {
          await checkFraud();
          const db = await pool.connect();
          try {
            await db.query('begin');
            await lockAccount(db);
            await postEntries(db);
            await db.query('commit');
          } finally {
            db.release();
          }
        });
    },
  },
  {
    name: 'leaderboard ahead of lookups in Redis',
    stages: ['rankPlayers', 'loadPlayer', 'renderCard'],
    async make(kit) {
      const connection = await redis();
      const rankPlayers = kit.stage('rankPlayers', () => script(connection, kit.cost('rankPlayers', 22)));
      const loadPlayer = kit.stage('loadPlayer', () => script(connection, kit.cost('loadPlayer', 0.2)));
      const renderCard = kit.stage('renderCard', () => hashSync(kit.cost('renderCard', 0.2)));
      const card = async () => renderCard(await loadPlayer());
      return () => inTurn(8, () => Promise.all([rankPlayers(), ...times(10, card)]));
    },
  },
  {
    name: 'contact sync that prefetches a page',
    stages: ['fetchPage', 'saveContacts'],
    async make(kit) {
      const [pool, crm] = [await postgres(1), await remoteService({ name: 'crm', useFetch: true })];
      const fetchPage = kit.stage('fetchPage', () => crm(kit.cost('fetchPage', 9)));
      const saveContacts = kit.stage('saveContacts', () => query(pool, kit.cost('saveContacts', 20)));
      return async () => {
        let next = fetchPage();
        for (let page = 1; next; page++) {
          const contacts = await next;
          next = page < 10 ? fetchPage() : undefined;
          await saveContacts(contacts);
        }
      };
    },
  },
  {
    name: 'user import that reports to analytics',
    stages: ['hashPassword', 'insertUser', 'track'],
    async make(kit) {
      const [pool, analytics] = [await postgres(1), await remoteService({ name: 'analytics' })];
      const hashPassword = kit.stage('hashPassword', () => hash(kit.cost('hashPassword', 8)));
      const insertUser = kit.stage('insertUser', () => query(pool, kit.cost('insertUser', 1)));
      const track = kit.stage('track', () => analytics(kit.cost('track', 35)));
      const sent = [];
      const run = () =>
        inTurn(20, async () => {
          await hashPassword();
          await insertUser();
          sent.push(track());
        });
      return { run, close: () => Promise.all(sent) };
    },
  },
  {
    name: 'feed whose authors load in batches',
    stages: ['listPosts', 'loadAuthors', 'toJson'],
    async make(kit) {
      const [pool, users] = [await postgres(1), await remoteService({ name: 'users' })];
      const listPosts = kit.stage('listPosts', async () => {
        await query(pool, kit.cost('listPosts', 18));
        return range(25);
      });
      const loadAuthors = kit.stage('loadAuthors', async (ids) => {
        await users(kit.cost('loadAuthors', 4));
        return ids;
      });
      const toJson = kit.stage('toJson', () => hashSync(kit.cost('toJson', 2)));
      return () =>
        inTurn(8, async () => {
          const loader = new DataLoader(loadAuthors);
          const author = kit.stage('author', (post) => loader.load(post % 9));
          toJson(await Promise.all((await listPosts()).map((post) => author(post))));
        });
    },
  },
  {
    name: 'invoices through a one-thread PDF service',
    stages: ['loadInvoice', 'renderPdf', 'sendMail'],
    async make(kit) {
      const pdf = await remoteService({ name: 'pdf', computes: true });
      const mail = await remoteService({ name: 'mail' });
      const loadInvoice = kit.stage('loadInvoice', () => sqliteQuery(kit.cost('loadInvoice', 0.6)));
      const renderPdf = kit.stage('renderPdf', () => pdf(kit.cost('renderPdf', 6)));
      const sendMail = kit.stage('sendMail', () => mail(kit.cost('sendMail', 22)));
      const send = async () => sendMail(await renderPdf(loadInvoice()));
      return async () => {
        await new PQueue({ concurrency: 8 }).addAll(times(32, () => send));
      };
    },
  },
  {
    name: 'site build with one long bundling step',
    stages: ['bundle', 'fetchContent', 'renderPage'],
    async make(kit) {
      const cms = await remoteService({ name: 'cms' });
      const bundle = kit.stage('bundle', () => childProcess(kit.cost('bundle', 200)));
      const fetchContent = kit.stage('fetchContent', () => cms(kit.cost('fetchContent', 14)));
      const renderPage = kit.stage('renderPage', () => hashSync(kit.cost('renderPage', 1)));
      const limit = pLimit(8);
      const page = async () => renderPage(await limit(() => fetchContent()));
      return () => Promise.all([bundle(), ...times(32, page)]);
    },
  },
  {
    name: 'thumbnails with a slow upload in turn',
    stages: ['download', 'resize', 'upload'],
    async make(kit) {
      const [store, workers] = [await remoteService({ name: 'store' }), await workerPool(1)];
      const download = kit.stage('download', (size) => store(kit.cost('download', 16 * size)));
      const resize = kit.stage('resize', async (size) => {
        const ms = kit.cost('resize', 3 * size);
        if (ms > 0) await workers.run(ms);
      });
      const upload = kit.stage('upload', (size) => store(kit.cost('upload', 9 * size)));
      const random = seeded(11);
      const sizes = times(20, () => 0.5 + random());
      const limit = pLimit(6);
      const prepare = async (size) => {
        await download(size);
        await resize(size);
        return size;
      };
      return async () => {
        for (const thumbnail of sizes.map((size) => limit(prepare, size))) await upload(await thumbnail);
      };
    },
  },
  {
    name: 'price check that takes the first answer',
    stages: ['askNear', 'askFar', 'savePrice'],
    async make(kit) {
      const prices = await remoteService({ name: 'prices' });
      const askNear = kit.stage('askNear', () => prices(kit.cost('askNear', 12)));
      const askFar = kit.stage('askFar', () => prices(kit.cost('askFar', 40)));
      const savePrice = kit.stage('savePrice', () => sqliteQuery(kit.cost('savePrice', 1.5)));
      const asked = [];
      const run = () =>
        inTurn(14, async () => {
          const answers = [askNear(), askFar()];
          asked.push(...answers);
          savePrice(await Promise.any(answers));
        });
      return { run, close: () => Promise.all(asked) };
    },
  },
];
