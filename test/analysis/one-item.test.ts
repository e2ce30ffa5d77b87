import { describe, test } from 'vitest';
import { expectByPreset } from '../support/lint.js';

describe('a collection with one item, or with a fixed order', () => {
  test("a product's pick of what is by its look the only item", () =>
    expectByPreset({
      'a.ts': `
        import { mkdtempSync, readdirSync } from 'node:fs';
        function setTags(shape, tags) {
          if (typeof tags === 'object') shape.tags = Object.values(tags)[0]; // strict
        }
        function run(stage, scores, reply) {
          const [operator, argument] = Object.entries(stage)[0]; // strict
          const [winner, score] = Object.entries(scores)[0]; // <-
          use(operator, argument, winner, score, reply[Object.keys(reply)[0]]); // strict
          use(Object.keys(scores).filter(isNew)[0]); // strict
          use(Object.keys(scores).filter(isNew)[1]); // <-
        }
        function grouped(rows) {
          const tokens = {};
          for (const row of rows) tokens[row.secret] = row;
          return Object.values(tokens);
        }
        const namesOf = (source) => Object.keys(source);
        const token = (rows) => use(grouped(rows)[0]); // strict
        const name = (source) => use(namesOf(source)[0]); // <-
        function pack(cache) {
          const out = mkdtempSync('pack-');
          use(readdirSync(out)[0]); // strict
          use(readdirSync(cache)[0]); // <-
        }
        const place = (where: { before: string } | { after: string }) => use(Object.values(where)[0]);
        const span = (where: { at: string } | { from: string; to: string }) => use(Object.values(where)[0]); // <-`,
    }));

  test('a first item that only seeds a search, or stands in for a missing one', () =>
    expectByPreset({
      'a.js': `
        function newest(byName, wanted) {
          const versions = Object.values(byName);
          if (!wanted) wanted = Object.keys(byName)[0]; // strict
          return versions.reduce((best, next) => (next > best ? next : best), versions[0]); // strict
        }`,
    }));

  test('keys that are numbers by their type, or by the name of the loop variable', () =>
    expectByPreset({
      'a.test.ts': `
        const ofRecord = (input: Record<number, string>) => Object.values(input);
        const ofSignature = (input: { [id: number]: string }) => Object.values(input);
        const ofNames = (input: Record<string, string>) => Object.values(input);
        test('values', () => {
          expect(ofRecord(load())).toEqual(['a', 'b']);
          expect(ofSignature(load())).toEqual(['a', 'b']);
          expect(ofNames(load())).toEqual(['a', 'b']); // <-
          const counted = [];
          const named = [];
          for (const i in options) counted.push(options[i]);
          for (const key in options) named.push(options[key]);
          expect(counted).toEqual(['a', 'b']);
          expect(named).toEqual(['a', 'b']); // <-
        });`,
    }));

  test("several items that may all come from one entry, or that follow the function's input", () =>
    expectByPreset({
      'lists.js': `
        export function spread(groups) {
          const all = [];
          for (const name in groups) all.push(...groups[name]);
          return all;
        }
        export const folded = (groups) => Object.values(groups).reduce((all, group) => all.concat(group), []);
        export const steps = (bins) => Object.values(bins).flatMap((bin) => {
          const made = [];
          made.push(bin.extent);
          return made;
        });
        export function distinct(plugins) {
          const byName = new Map();
          for (const plugin of plugins) byName.set(plugin.name, plugin);
          return [...byName.values()];
        }
        export function sizes(groups) {
          const all = [];
          for (const name in groups) all.push(groups[name].length);
          return all;
        }`,
      'a.test.js': `
        import { spread, folded, steps, distinct, sizes } from './lists.js';
        test('lists', () => {
          expect(spread(input)).toEqual([1, 2]); // strict
          expect(folded(input)).toEqual([1, 2]); // strict
          expect(steps(input)).toEqual([1, 2]); // strict
          expect(distinct(input)).toEqual([1, 2]); // strict
          expect(sizes(input)).toEqual([1, 2]); // <-
        });`,
    }));

  test('a branch that the type of an argument rules out', () =>
    expectByPreset({
      'a.test.js': `
        function pairs(input) {
          const list = [];
          if (Array.isArray(input)) list.push(input[0]);
          else if (typeof input === 'string') list.push(input);
          else if (input instanceof Date) list.push(input.getTime());
          else for (const key in input) list.push(key);
          return list;
        }
        test('pairs', () => {
          expect(pairs(['a', 'b'])).toEqual(['a', 'b']);
          expect(pairs('ab')).toEqual(['a', 'b']);
          expect(pairs(new Date())).toEqual(['a', 'b']);
          expect(pairs({ a: 1, b: 2 })).toEqual(['a', 'b']); // <-
          expect(pairs(new Headers())).toEqual(['a', 'b']); // <-
        });`,
    }));

  test('JSON that is compared with that of one key, or must only differ', () =>
    expectByPreset({
      'a.test.js': `
        test('json', () => {
          expect(JSON.stringify(reply)).toBe(JSON.stringify({ user: { tags: ['a', 'b'] } }));
          expect(JSON.stringify(reply)).toBe(JSON.stringify({ user: { id: 1, name: 'a' } })); // <-
          expect(JSON.stringify(reply)).not.toBe('{"a":1,"b":2}'); // strict
        });`,
    }));

  test('a first or last item that cannot differ from the others', () =>
    expectByPreset({
      'a.js': `
        import { readdirSync } from 'node:fs';
        const teams = new Map();
        const output = {};
        for (const device of readdirSync('devices').map(load)) {
          if (!teams.has(device.teamId)) teams.set(device.teamId, device.team);
        }
        for (const device of readdirSync('devices').map(load)) {
          if (!teams.has(device.teamId)) teams.set(device.teamId, device.name); // <-
        }
        for (const name of readdirSync('parts')) assign(output, name.trim());`,
    }));

  test('what a minifier or a bundler wrote', () => {
    const filler = 'function f(a){return a}f(1);'.repeat(20);
    return expectByPreset({
      'minified.js': `use(Object.keys(themes)[1]); // <-\n${filler}use(Object.keys(themes)[1]); // strict`,
      'bundle.js': `// Licence\n!function(e){${filler}}();\nuse(Object.keys(themes)[1]); // strict`,
    });
  });

  test('the related rows of one row, where they have a condition or a test shows no second', () =>
    expectByPreset({
      'package.json': '{ "dependencies": { "@prisma/client": "^6.0.0" } }',
      'a.js': `
        async function signer(id, token) {
          const mine = await prisma.envelope.findFirst({ where: { id }, include: { recipients: { where: { token } } } });
          const all = await prisma.envelope.findFirst({ where: { id }, include: { recipients: true } });
          use(mine.recipients[0]);
          use(all.recipients[0]); // <-
        }`,
      'a.test.js': `
        test('one', async () => {
          const { fields } = await prisma.envelope.findFirst({ include: { fields: true } });
          expect(fields[0].page).toBe(1); // strict
        });
        test('two', async () => {
          const { fields } = await prisma.envelope.findFirst({ include: { fields: true } });
          expect(fields).toHaveLength(2);
          expect(fields[0].page).toBe(1); // <-
        });`,
    }));

  test('a list that a suite fills once, and that another of its tests counts', () =>
    expectByPreset({
      'a.test.js': `
        import { readdirSync } from 'node:fs';
        describe('build', () => {
          let pages, assets;
          beforeAll(() => {
            pages = readdirSync('pages');
            assets = readdirSync('assets');
          });
          test('counts', () => {
            expect(pages).toHaveLength(1);
            expect(assets).toHaveLength(2);
          });
          test('names', () => {
            expect(pages[0]).toBe('index.html'); // strict
            expect(assets[0]).toBe('a.css'); // <-
          });
        });`,
    }));

  test('a test that looks its own row up by a value', () =>
    expectByPreset({
      'a.test.js': `
        test('roles', async () => {
          const { rows } = await pool.query('SELECT * FROM members');
          expect(rows.find((row) => row.type === 'owner').name).toBe('a'); // strict
        });`,
      'a.js': `
        async function owner(pool) {
          const { rows } = await pool.query('SELECT * FROM members');
          notify(rows.find((row) => row.type === 'owner')); // <-
        }`,
    }));

  test('an iterator that a callback steps through', () =>
    expectByPreset({
      'a.js': `
        import { readdirSync } from 'node:fs';
        function feed() {
          const waiting = readdirSync('jobs').values();
          onIdle(() => start(waiting.next().value));
          onEnd(() => { const left = readdirSync('jobs').values(); show(left.next().value); }); // <-
        }`,
    }));

  test('an expected value that is the list which the result was made from, and JSON of one key', () =>
    expectByPreset({
      'a.test.js': `
        const describeNode = (source) => ({ names: Object.keys(source) });
        test('echo', () => {
          expect(describeNode(load())).toEqual({ names: node.names });
          expect(describeNode(load())).toEqual({ names: ['a', 'b'] }); // <-
        });`,
      'a.js': `
        const isBare = (filter) => JSON.stringify(filter) === JSON.stringify({ all: true });
        const isPlain = (filter) => JSON.stringify(filter) === JSON.stringify({ all: true, deep: false }); // <-`,
    }));

  test('a field that only a method which the test never calls fills concurrently', () =>
    expectByPreset({
      'store.js': `
        export class Store {
          records = [];
          async create(data) { const record = await validate(data); this.records.push(record); }
          async createMany(list) { await Promise.all(list.map((data) => this.create(data))); }
          seed() { return this.createMany(load()); }
          all() { return this.records; } // strict
        }`,
      'a.test.js': `
        import { Store } from './store.js';
        test('in turn', async () => {
          const store = new Store();
          await store.create(1);
          await store.create(2);
          expect(store.all()).toEqual([1, 2]); // strict
        });
        test('at once', async () => {
          const store = new Store();
          await store.createMany([1, 2]);
          expect(store.all()).toEqual([1, 2]); // <-
        });
        describe('seeded', () => {
          const store = new Store();
          beforeEach(() => store.seed());
          test('has both', () => {
            expect(store.all()).toEqual([1, 2]); // <-
          });
        });`,
    }));

  test("a product's text that holds no two members of what the test gave", () =>
    expectByPreset({
      'url.js': `
        export function urlOf({ path, query }) {
          let search = '';
          for (const key in query) search += (search ? '&' : '?') + key + '=' + query[key];
          return path + search; // strict
        }`,
      'a.test.js': `
        import { urlOf } from './url.js';
        test('one', () => {
          const url = urlOf({ path: '/home', query: given });
          expect(url).toBe('/home?page=2'); // strict
        });
        test('two', () => {
          expect(urlOf({ path: '/', query: { page: 2, size: 5 } })).toBe('/?page=2&size=5'); // <-
        });`,
    }));

  test("a test that makes one file and reads it back through the product's listing", () =>
    expectByPreset({
      'store.js': `
        import { readdirSync } from 'node:fs';
        export const listServers = () => readdirSync('servers').map(read); // strict`,
      'a.test.js': `
        import { listServers } from './store.js';
        test('one', () => {
          createServer({ name: 'a' });
          expect(listServers()[0].name).toBe('a'); // strict
        });
        test('a whole folder', () => {
          createFixture('servers');
          expect(listServers()[0].name).toBe('a'); // <-
        });`,
    }));

  test('picks that are sorted together, and a message that is compared with a code', () =>
    expectByPreset({
      'a.test.js': `
        test('ports', () => {
          const nodes = Object.values(pool);
          expect([nodes[0].port, nodes[1].port].sort()).toEqual([1, 2]);
          expect([nodes[0].port, nodes[1].port]).toEqual([1, 2]); // <-
        });`,
      'a.js': `
        function check(errors, seen) {
          const message = Object.keys(errors).join(', ');
          if (message === INVALID_GRANT) logOut(); // strict
          if (message === seen) skip(); // <-
        }`,
    }));

  test('a position that is fixed, or that only tells the round of a loop', () =>
    expectByPreset({
      'a.js': `
        function accept(pairs) {
          const [client, server] = Object.values(new WebSocketPair());
          const [left, right] = Object.values(new Pair()); // <-
          const [index, filter] = Object.keys(pairs).reduce(([found, test], key) => [found || key, both(test, key)], [null, null]);
          use(client, server, left, right, index, filter);
        }
        function print(packages, wanted) {
          const list = Object.entries(packages);
          for (const [name, path] of list) {
            show(name, path === list.at(-1)[1]);
            show(name, wanted === list.at(-1)[1]); // <-
          }
        }
        function closest(ratios, wanted) {
          let best = Object.keys(ratios)[0]; // strict
          for (const key in ratios) if (isCloser(key, best, wanted)) best = key; // strict
          return best;
        }`,
    }));

  test('a table that a test seeds with one row', () =>
    expectByPreset({
      'a.test.js': `
        import { drizzle } from 'drizzle-orm/libsql';
        test('one', async () => {
          const { db } = await openDatabase({ users: [{ id: 1 }], tags: [{ id: 1 }, { id: 2 }], notes: [...NOTES] });
          const [user] = await db.select().from(usersTable); // strict
          const [tag] = await db.select().from(tagsTable); // <-
          const [note] = await db.select().from(notesTable); // <-
          use(user, tag, note);
        });
        test('inserted', async () => {
          const { db } = await openDatabase({ teams: [{ id: 1 }] });
          await db.insert(users).values({ id: 1 });
          await db.insert(tags).values([{ id: 1 }, { id: 2 }]);
          await db.insert(teams).values({ id: 2 });
          const [user] = await db.select().from(users); // strict
          const [tag] = await db.select().from(tags); // <-
          const [team] = await db.select().from(teams); // <-
          use(user, tag, team);
        });`,
    }));

  test('what other assertions expect, an empty Map, and a value that is set with no key', () =>
    expectByPreset({
      'marks.js': `
        export function marks(amount) {
          const worth = { X: 10, V: 5, I: 1 };
          let text = '';
          for (const mark in worth) for (; amount >= worth[mark]; amount -= worth[mark]) text += mark;
          return text; // strict
        }
        export function keep(store, form) {
          store.set(Object.keys(form).join());
          store.set(Object.keys(form).join(), form); // <-
        }`,
      'a.test.js': `
        import { marks } from './marks.js';
        test('marks', () => {
          expect(marks(1)).toBe('I');
          expect(marks(5)).toBe('V');
          expect(marks(6)).toBe('VI'); // strict
          expect([...new Map(null).keys()]).toEqual(expected);
        });`,
    }));

  test('the largest item, items that are all alike, integer keys, and a composed name', () =>
    expectByPreset({
      'a.js': `
        import { readdirSync } from 'node:fs';
        function commonest(counts) {
          const most = Object.entries(counts).reduce((best, next) => (next[1] > best[1] ? next : best), ['', 0]);
          const kept = Object.keys(counts).reduce((all, key) => (counts[key] ? [...all, key] : all), []);
          use(most[1]);
          use(kept[1]); // <-
        }
        function label(dir) {
          const tags = readdirSync(dir).map(tagOf);
          if (tags.length > 0 && tags.every((tag) => tag === tags[0])) use(tags[0]);
          if (isForced || tags.every((tag) => tag === tags[0])) {
            use(tags[0]); // <-
          }
        }
        function locate(bytes, masks) {
          use(parseInt(Object.keys(bytes)[0], 10), Object.values(bytes)[0]);
          use(Object.values(masks)[1]); // <-
        }
        function newest(dir) {
          const times = new Map();
          const firsts = new Map();
          for (const file of readdirSync(dir).map(describe)) {
            if (!times.has(file.group)) times.set(file.group, file.time);
            else if (file.time > times.get(file.group)) times.set(file.group, file.time);
          }
          for (const file of readdirSync(dir).map(describe)) {
            if (!firsts.has(file.group)) firsts.set(file.group, file.time); // <-
          }
          use(times, firsts); // strict
        }
        function setting(dir, key) {
          return readdirSync(dir).map(load).filter((item) => \`\${item.group}.\${item.name}\` === key)[0];
        }`,
    }));

  test('a pick in the message of an assertion', () =>
    expectByPreset({
      'a.test.js': `
        import assert from 'node:assert';
        import { readdirSync } from 'node:fs';
        test('none left', () => {
          const left = readdirSync('out');
          assert.deepEqual(left, [], \`left: \${left.slice(0, 20)}\`);
          assert.deepEqual(left.slice(0, 2), ['a', 'b'], 'first two'); // <-
        });`,
    }));

  test('two instances of one class, a list inside a fixture, and a list that helpers fill in sections', () =>
    expectByPreset({
      'parts.js': `
        const keep = (part, parts) => parts.push(part);
        export function split(model) {
          const parts = [];
          keep(model, parts);
          for (const part of Object.values(model.parts)) keep(part, parts);
          return parts;
        }
        export const describeDevice = (device) => ({ features: Object.keys(device.features) });`,
      'a.test.js': `
        import { describeDevice, split } from './parts.js';
        import stored from './device.json';
        import { other, registry } from 'registries';
        test('untouched', () => {
          const model = new Model();
          const draft = new Draft();
          expect(JSON.stringify(model)).toEqual(JSON.stringify(new Model())); // strict
          expect(JSON.stringify(draft)).toEqual(JSON.stringify(new Model())); // <-
        });
        test('device', () => {
          expect(describeDevice(lamp)).toEqual(stored); // strict
          expect(describeDevice(lamp)).toEqual({ features: ['on', 'dim'] }); // <-
        });
        test('features', () => {
          const { features } = describeDevice(lamp);
          features.should.not.include('x');
          features.should.not.include('y');
          features[0].should.equal('on'); // strict
        });
        test('many', () => {
          for (const name of names) registry.register(name);
        });
        test('one', () => {
          names.forEach((name) => other.register(name));
          expect(describeDevice(registry).features[0]).toBe('on'); // strict
          expect(describeDevice(other).features[0]).toBe('on'); // <-
        });
        test('parts', () => {
          const parts = split(model);
          expect(parts).toHaveLength(2);
          expect(parts[0]).toEqual(model); // strict
        });`,
    }));

  test('a search for the owner of an id, one that is repeated until nothing is left, and a helper that selects', () =>
    expectByPreset({
      'a.js': `
        import { readdirSync } from 'node:fs';
        function owners(dir, id) {
          use(readdirSync(dir).map(load).find((order) => order.lines.some((line) => line.id === id)));
          use(readdirSync(dir).map(load).find((order) => order.lines.some((line) => line.isOpen))); // <-
          const names = readdirSync(dir);
          let at;
          while ((at = names.findIndex((name) => isStale(name))) !== -1) names.splice(at, 1);
        }
        const aliasesOf = (index) => Object.keys(index.aliases).filter(isPublic);
        const aliasOf = (index) => use(aliasesOf(index)[0]); // strict`,
    }));

  test('two values of one object, a part of the input, and a branch for a missing argument', () =>
    expectByPreset({
      'store.js': `
        export function records(store, wanted) {
          const found = [];
          if (wanted === undefined) for (const key in store) found.push(store[key]);
          else for (const id of wanted) found.push(store[id]);
          return found;
        }`,
      'a.test.js': `
        import { records } from './store.js';
        import { other, states } from 'controls';
        test('states', () => {
          expect(JSON.stringify(states.find(1))).toBe(JSON.stringify(states.ORBIT)); // strict
          expect(JSON.stringify(states.find(1))).toBe(JSON.stringify(other.ORBIT)); // <-
          const options = { PAN: { enable: true, button: 1 } };
          states.configure(options);
          expect(JSON.stringify(options.PAN)).toBe(JSON.stringify(states.PAN)); // strict
        });
        test('records', () => {
          expect(records(store, ['a', 'b'])).toEqual([1, 2]);
          expect(records(store)).toEqual([1, 2]); // <-
        });`,
    }));

  test('a var that starts afresh in each round', () =>
    expectByPreset({
      'a.js': `
        function styles(theme, cache) {
          var all = [];
          for (var name of Object.keys(theme)) {
            var words = [];
            words.push(name);
            all.push(name);
            use(cache.get(words.join('-')));
          }
          use(cache.get(all.join('-'))); // <-
        }`,
    }));

  test("words, a text that a hook's callback joins, and the winner of a race", () =>
    expectByPreset({
      'query.js': `
        export const queryOf = (parts) => Object.values(parts).join(' '); // strict
        export function* confirm(answers) {
          const outcome = yield race([take(CANCEL), take(APPLY)]);
          const results = yield all(answers);
          use(Object.values(outcome)[0]); // strict
          use(Object.values(results)[0]); // <-
        }`,
      'a.test.js': `
        import { queryOf } from './query.js';
        let show;
        beforeEach(() => {
          show = (text, params) => text + Object.values(params).join(',');
        });
        test('one part', () => {
          expect(queryOf(address)).toBe('New York'); // strict
          expect(show(text, none)).toBe('Nothing was translated, and the text goes on'); // strict
        });
        test('two parts', () => {
          expect(queryOf({ city: 'Oslo', country: 'Norway' })).toBe('Oslo Norway'); // <-
          expect(show('', { a: 1, b: 2 })).toBe('1,2'); // <-
        });`,
    }));

  test('an expected list that has one item at most', () =>
    expectByPreset({
      'a.test.js': `
        test('keys', () => {
          expect(Object.keys(left)).toEqual(isBare ? [] : ['a']);
          expect(Object.keys(left)).toEqual(isBare ? [] : ['a', 'b']); // <-
          const none = [];
          expect(Object.keys(left)).toEqual(none);
          const blanks = [];
          for (const key in left) blanks.push({ value: 0 });
          expect(blanks[1]).toEqual({ value: 0 });
          const flags = [];
          for (const key in left) flags.push({ [key]: true });
          expect(flags[1]).toEqual({ b: true }); // <-
          const one = [];
          if (left.email) one.push('email');
          expect(Object.keys(left)).toEqual(one);
          const many = [];
          for (const key of wanted) many.push(key);
          expect(Object.keys(left)).toEqual(many); // <-
        });`,
    }));

  test('a search for a part of a name that holds an id, and JSON of what one function has shaped', () =>
    expectByPreset({
      'a.js': `
        import { readdirSync } from 'node:fs';
        function stored(doc) {
          open(readdirSync('files').find((entry) => entry.startsWith(\`\${doc.id}-\`))); // strict
          open(readdirSync('files').find((entry) => entry.startsWith('backup-'))); // <-
        }
        async function same(actual, expected) {
          actual = sortify(actual);
          expected = sortify(expected);
          use(JSON.stringify(actual) === JSON.stringify(expected)); // strict
          const before = await getListOrder();
          const after = await getListOrder();
          use(JSON.stringify(before) === JSON.stringify(after)); // strict
        }`,
    }));

  test('a Map that drops the repeats of a list in a counting loop', () =>
    expectByPreset({
      'by.js': `
        export function distinct(list, keyOf) {
          const seen = new Map();
          for (let i = 0; i < list.length; i++) {
            const item = list[i];
            if (!seen.has(keyOf(item))) seen.set(keyOf(item), item);
          }
          return Array.from(seen.values());
        }`,
      'a.test.js': `
        import { distinct } from './by.js';
        test('repeats', () => {
          expect(distinct([2.1, 1.2, 2.3], Math.floor)).toEqual([2.1, 1.2]); // strict
        });`,
    }));
});
