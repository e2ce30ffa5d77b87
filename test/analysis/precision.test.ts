import { describe, expect, test } from 'vitest';
import { lint } from '../../dist/index.js';
import { expectByPreset, expectMarkedFindings } from '../support/lint.js';
import { at, createProject } from '../support/project.js';

const TIMERS = `
  export class Timers {
    #running = new Set();
    start(label) { this.#running.add(label); }
    list() { return Array.from(this.#running); }
  }
  export const group = (items) => Object.values(Object.groupBy(items, String));
  export function query(params) {
    let text = '';
    for (const key in params) text += key + '=' + params[key];
    return text; // strict
  }`;

describe('false alarms', () => {
  test('a pick in a test needs a sign of a second item', () =>
    expectByPreset({
      'timers.ts': TIMERS,
      'a.test.ts': `
        import { Timers, group, query } from './timers';
        test('one', () => {
          const timers = new Timers();
          timers.start('tea');
          expect(timers.list()[0]).toBe('tea'); // strict
          const [only] = timers.list(); // strict
          expect(group(['a'])[0]).toBe('a'); // strict
          expect(query(params)).toBe('a=1'); // strict
        });
        test('two', () => {
          const timers = new Timers();
          timers.start('tea');
          timers.start('egg');
          expect(timers.list()[0]).toBe('tea'); // <-
          expect(group(['a', 'b'])[0]).toBe('a'); // <-
          expect(query({ a: 1, b: 2 })).toBe('a=1b=2'); // <-
          expect(query({ width: 1, height: 2 })).toBe('width=1200pixelsheight=800pixels'); // strict
        });
        test('a loop', () => {
          const timers = new Timers();
          for (const label of labels) timers.start(label);
          expect(timers.list().at(-1)).toBe('tea'); // <-
        });
        test('a size', () => {
          const list = group(items);
          expect(list).toHaveLength(2);
          expect(list[0]).toBe('a'); // <-
        });
        test('a second item', () => {
          const list = group(items);
          expect(list[0]).toBe('a'); // <-
          expect(list[1]).toBe('b'); // <-
        });
        test('its own enumeration', () => {
          expect(Object.keys(found)[0]).toBe('a'); // <-
        });
        describe('set up', () => {
          let timers;
          beforeEach(() => {
            timers = new Timers();
            timers.start('tea');
          });
          test('one', () => expect(timers.list()[0]).toBe('tea')); // strict
          test('two', () => {
            timers.start('egg');
            expect(timers.list()[0]).toBe('tea'); // <-
          });
        });`,
    }));

  test('a branch that the arguments do not take has no order', () =>
    expectByPreset({
      'a.test.ts': `
        function early(list, options) {
          if (!options?.byKey) return list;
          return Object.values(list);
        }
        const chosen = (list, { mode = 'list' } = {}) => (mode === 'keys' ? Object.keys(list) : list);
        function assigned(list, dedupe = false) {
          let result = list;
          if (dedupe) result = Object.keys(list);
          return result;
        }
        function switched(list, mode) {
          switch (mode) {
            case 'any':
            case 'keys': return Object.keys(list);
            default: return list;
          }
        }
        function changed(list, options) {
          options.byKey = true;
          return options.byKey ? Object.keys(list) : list;
        }
        const handsOn = (list, options) => early(list, options);
        expect(early(x)).toEqual([1, 2]);
        expect(early(x, { other: 1 })).toEqual([1, 2]);
        expect(handsOn(x, { byKey: false })).toEqual([1, 2]);
        expect(handsOn(x, { byKey: true })).toEqual([1, 2]); // <-
        expect(early(x, { ...given })).toEqual([1, 2]); // <-
        expect(early(...given)).toEqual([1, 2]); // <-
        expect(chosen(x)).toEqual([1, 2]);
        expect(chosen(x, { mode: 'keys' })).toEqual([1, 2]); // <-
        expect(assigned(x)).toEqual([1, 2]);
        expect(assigned(x, flag)).toEqual([1, 2]); // <-
        expect(switched(x, 'list')).toEqual([1, 2]);
        expect(switched(x, 'any')).toEqual([1, 2]); // <-
        expect(changed(x, {})).toEqual([1, 2]); // <-`,
    }));

  test('a Map that drops repeats has the order of its list, and a Set of counted numbers is ascending', () =>
    expectByPreset({
      'a.test.ts': `
        import { readdirSync } from 'node:fs';
        const distinct = (items) => [...new Map(items.map((item) => [item.id, item])).values()];
        expect(distinct(guests)).toEqual([1, 2]);
        expect(distinct(readdirSync('.'))).toEqual([1, 2]); // <-
        function grown(items) {
          const byId = new Map(items.map((item) => [item.id, item]));
          byId.set(0, 0);
          return [...byId.values()];
        }
        expect(grown(guests)).toEqual([1, 2]); // <-
        const pages = new Set();
        for (let page = 0; page < 3; page++) pages.add(page);
        expect([...pages]).toEqual([0, 1, 2]);`,
    }));

  test('JSON is safe where its keys cannot differ', () =>
    expectByPreset({
      'a.ts': `
        class Pen {
          style: { width: number; colour: string };
          constructor(width: number) { this.style = { width, colour: 'red' }; }
        }
        const same = JSON.stringify(new Pen(1).style) === JSON.stringify(new Pen(2).style);
        const left = { x: 1, y: 2 }, right = { x: 3, y: 4 }, swapped = { y: 4, x: 3 };
        const alike = JSON.stringify(left) === JSON.stringify(right);
        const unlike = JSON.stringify(left) === JSON.stringify(swapped); // <-
        const shaped = JSON.stringify(a.toJSON()) === JSON.stringify(b.toJSON()); // strict
        const parsed = JSON.stringify(parse(a)) === JSON.stringify(parse(b)); // <-
        const isTidy = JSON.stringify(JSON.parse(text), null, 2) === text;
        function keyOf(host, port, options) {
          const fixed = { host, port }, open = { host, options };
          use(sha1(JSON.stringify(fixed))); // strict
          use(sha1(JSON.stringify(open))); // <-
        }
        const line = sha1(JSON.stringify('-'.repeat(9)));
        const one = { id: 1 };
        const small = sha1(JSON.stringify(one));
        const typed = (given: { id: string }) => sha1(JSON.stringify(given));
        const lossy = (body: { filter: Record<string, string> }) => JSON.stringify(body, Object.keys(body).sort()); // <-
        const grown = { id: 1 };
        Object.assign(grown, more);
        const large = sha1(JSON.stringify(grown)); // <-`,
    }));

  test("Cypress's then() runs in turn", () =>
    expectByPreset({
      'a.test.ts': `
        const ids = [], raced = [];
        for (const title of titles) cy.request(title).then((reply) => ids.push(reply.id));
        for (const title of titles) fetch(title).then((reply) => raced.push(reply.id));
        visit(ids[1]);
        visit(raced[1]); // <-`,
    }));

  test('an order that seems meant is left to strict, unless it is unspecified', () =>
    expectByPreset({
      'a.ts': `
        import { readdirSync } from 'node:fs';
        export function sortNotes(notes) {
          const arranged = new Set();
          for (const note of notes) arranged.add(note.parent).add(note);
          return [...arranged];
        }
        export const sortedNames = (table) => Object.keys(table);
        const toastStack = new Map(), auditLog = new Set(), toasts = new Map();
        const top = [...toastStack.values()].at(-1); // strict
        const lru = new Map();
        lru.delete(key);
        lru.set(key, 1);
        const used = [...lru.keys()].at(-1); // strict
        const latest = [...auditLog].at(-1); // strict
        const any = [...toasts.values()].at(-1); // <-
        const migrations = () => readdirSync('.').at(-1); // <-`,
      'a.test.ts': `
        import { sortNotes, sortedNames } from './a';
        expect(sortNotes(notes)).toEqual([1, 2]); // strict
        expect(sortedNames(table)).toEqual([1, 2]); // <-
        expect(Object.keys(history)).toEqual(['a', 'b']); // <-
        it.each([{ title: 'keeps insertion order' }])('$title', () => {
          expect(Object.keys(x)).toEqual(['a', 'b']); // strict
        });
        it.each([['has both keys']])('%s', () => {
          expect(Object.keys(x)).toEqual(['a', 'b']); // <-
        });`,
    }));

  test('one key that wraps a value, and a file that a test looks up by a part of its name', () =>
    expectByPreset({
      'a.ts': `
        import { readdirSync } from 'node:fs';
        const names = schemes.map((scheme) => Object.keys(scheme)[0]); // strict
        const name = Object.keys(security[0])[0]; // strict
        function theme(themes) { return themes[Object.keys(themes)[0]]; } // <-
        const bundle = readdirSync('.').find((file) => file.endsWith('.js')); // <-`,
      'a.test.ts': `
        import { readdirSync } from 'node:fs';
        const bundle = readdirSync('.').find((file) => file.includes('worker')); // strict`,
    }));

  test('a test that reads back its one row, or opens the one entry of a directory', () =>
    expectByPreset({
      'package.json': '{ "dependencies": { "sequelize": "6.0.0" } }',
      'a.test.ts': `
        import { readdirSync } from 'node:fs';
        import { Feed, Tag } from './models';
        beforeEach(() => Tag.create({ id: 0 }));
        test('one', async () => {
          await Feed.bulkCreate([{ id: 1 }]);
          await Tag.create({ id: 1 });
          expect((await Feed.findAll())[0].id).toBe(1); // strict
          expect((await Tag.findAll())[0].id).toBe(1); // <-
          open(readdirSync(made)[0]); // strict
          expect(readdirSync(made)[0]).toBe('a'); // <-
          const [folders] = await helper.readdir(root, ignored, depth, signal);
        });
        test('two', async () => {
          await Feed.bulkCreate([{ id: 1 }, { id: 2 }]);
          expect((await Feed.findAll())[0].id).toBe(1); // <-
        });`,
    }));

  test('what is asserted of every item, or of the only one, holds in any order', () =>
    expectByPreset({
      'a.test.ts': `
        test('all', () => {
          const releases = Object.values(plan);
          expect(releases.length).toBe(2);
          expect(releases[0].version).toBe('1.0.1');
          expect(releases[1].version).toBe('1.0.1');
          expect(releases[0].name).toBe('a'); // <-
          expect(releases[1].name).toBe('b'); // <-
        });
        test('some', () => {
          const releases = Object.values(plan);
          expect(releases).toHaveLength(3);
          expect(releases[0].version).toBe('1.0.1'); // <-
          expect(releases[1].version).toBe('1.0.1'); // <-
        });
        test('one', () => {
          const rows = Object.values(table);
          rows.length.should.equal(1);
          rows[0].id.should.equal(1);
        });`,
    }));

  test('code that asks for the first item as such, or for any', () =>
    expectByPreset({
      'a.ts': `
        import { readdirSync } from 'node:fs';
        const type = wanted ?? Object.keys(content)[0]; // strict
        const example = Object.values(body.examples ?? {})[0]; // strict
        const value = Object.values(examples)[0]?.value; // strict
        const shown = Object.keys(data).slice(0, 30); // strict
        const sample = Object.values(rows)[0]; // strict
        function view(views, name) {
          if (name in views) return views[name];
          return Object.values(views)[0]; // strict
        }
        function upload(files) {
          const file = Object.values(files)[0]; // strict
          if (!file) return;
          save(file);
        }
        function check(rest) { throw new Error('unknown option ' + Object.keys(rest)[0]); } // strict
        const [low, high] = Object.values(bounds ?? {}); // <-
        const second = wanted ?? Object.keys(content)[1]; // <-
        const firstKey = Object.keys(content)[0]; // <-
        const backup = wanted ?? readdirSync('.')[0]; // <-`,
      'a.test.ts': `
        import { readdirSync } from 'node:fs';
        test('works with some of what it made', () => {
          const [one, two] = Object.values(projects); // strict
          touch(readdirSync(made)[1]); // strict
          read(readdirSync(made).find((file) => file.endsWith('.js'))); // strict
          answers.has(JSON.stringify(request)); // strict
          expect(readdirSync(made)[1]).toBe('b'); // <-
        });`,
    }));

  test("the product's order, where a test pins a format or may meet one item of the collection", () =>
    expectByPreset({
      'a.ts': `
        function words(text) { const seen = new Set(); for (const word of text.split(' ')) seen.add(word); return [...seen]; }
        function read(text) { const data = yaml.load(text); return Object.keys(data); }
        const members = (teams) => Object.values(teams).flatMap((team) => team.members);
        function nested(teams) {
          const all = [];
          for (const team of Object.values(teams)) for (const member of team.members) all.push(member);
          return all;
        }
        const names = (teams) => Object.keys(teams);
        export { words, read, members, nested, names };`,
      'a.test.ts': `
        import { words, read, members, nested, names } from './a';
        expect(words('b a')).toEqual(['b', 'a']); // strict
        expect(read(text)).toEqual(['b', 'a']); // strict
        expect(members(teams)).toEqual(['b', 'a']); // strict
        expect(nested(teams)).toEqual(['b', 'a']); // strict
        expect(names(teams)).toEqual(['b', 'a']); // <-
        expect(rendered).toBe(JSON.stringify(settings)); // strict
        expect(JSON.stringify(settings)).toBe(rendered); // <-
        test('alike', () => {
          const releases = Object.values(plan);
          expect(releases[0].type).toBe('minor'); // strict
          expect(releases[1].type).toBe('minor'); // strict
          expect(releases[1].name).toBe('b'); // <-
        });`,
    }));

  test('look-ups, lists of strings, and the text that goes over the wire', () =>
    expectByPreset({
      'a.ts': `
        import { readdirSync } from 'node:fs';
        use(readdirSync('.').find((file) => /^readme\\.md$/i.test(file)));
        use(readdirSync('.').find((file) => /^readme/i.test(file))); // <-
        use(readdirSync('.').find((file) => basename(file, extname(file)) === name));
        function search(dir) {
          for (const entry of readdirSync(dir)) {
            const found = lookIn(entry);
            if (found) return found; // strict
          }
        }
        function update(book, tags) {
          return tags.every((tag) => typeof tag === 'string') && JSON.stringify(book.tags) !== JSON.stringify(tags); // strict
        }
        const isDirty = JSON.stringify(saved.map(strip)) !== JSON.stringify(edited.map(strip)); // strict
        const digest = (body) => sha256(typeof body === 'string' ? body : JSON.stringify(body)); // strict`,
    }));

  test('a test that makes one thing and reads it back through a store', () =>
    expectByPreset({
      'store.ts': `export const all = async () => (await pool.query('select * from jobs')).rows;`,
      'a.test.ts': `
        import { all } from './store';
        test('one', async () => {
          await createJob('a');
          expect((await all())[0].name).toBe('a'); // strict
        });
        test('two', async () => {
          await createJob('a');
          await createJob('b');
          expect((await all())[0].name).toBe('a'); // <-
        });
        test('whatever is there', async () => expect((await all())[0].name).toBe('a')); // <-`,
    }));

  test('what a test put in itself, and gets back', () =>
    expectByPreset({
      'a.ts': `export const changed = (nodes) => nodes.filter(isChanged);`,
      'a.test.ts': `
        import { changed } from './a';
        test('a round trip', async () => {
          const session = { user: 'a', role: 'b' }, other = { user: 'a', role: 'b' };
          await store.set(session);
          expect(JSON.stringify(await store.get())).toBe(JSON.stringify(session)); // strict
          expect(JSON.stringify(await store.get())).toBe(JSON.stringify(other)); // <-
        });
        test('an input', () => {
          const nodes = Object.values(graph);
          const found = changed(nodes);
          expect(found).toEqual(['a', 'b']); // strict
          expect(nodes).toEqual(['a', 'b']); // <-
          expect(node.id).toBe(Object.keys(selected)[0]); // strict
        });`,
    }));

  test('the item that was just pushed, a size that a constant checks, a wrapped value, and an empty list in a snapshot', () =>
    expectByPreset({
      'a.ts': `
        function flush(jobs) {
          const writes = [];
          for (const name in jobs) writes.push(name);
          use(writes.at(-1)); // <-
          writes.push(last);
          use(writes[writes.length - 1]);
        }
        function flat(args, wanted) {
          const all = Object.values(args), isFlat = wanted && all.length === 1, mayBe = wanted || all.length === 1;
          if (isFlat) use(all[0]);
          if (mayBe) use(all[0]); // <-
        }
        async function rotate(keys) {
          const secrets = keys.map((key) => derive(key)), others = [];
          await Promise.all(old.map(async (key) => secrets.push(await derive(key))));
          await Promise.all(old.map(async (key) => others.push(await derive(key))));
          use(secrets[0]); // strict
          use(others[0]); // <-
        }
        const [operator, operand] = Object.entries(filter.value)[0]; // strict
        const initial = given ? Object.keys(given)[0] : 'eq'; // strict`,
      'a.test.ts': `
        expect({ names: Object.keys(found), sizes }).toMatchInlineSnapshot(\`
          {
            "names": [],
            "sizes": [
              1,
              2,
            ],
          }
        \`);`,
    }));

  test('a position on the way through the whole list', () =>
    expectByPreset({
      'a.ts': `
        import { readdirSync } from 'node:fs';
        function clear() {
          let names = readdirSync('.');
          drop(names.slice(0, 100));
          drop(names.slice(0, 5)); // <-
          names = names.slice(100);
        }
        function shorthand(sides) {
          const values = Object.values(sides);
          if (values.every((value) => value === values[0])) use(values[0]);
          else use(values[0]); // <-
        }
        function merged(parts) {
          const [first, ...others] = Object.values(parts); // strict
          for (const other of others) combine(first, other);
        }
        function largest(parts) {
          const all = Object.values(parts);
          let best = all[0]; // strict
          for (let i = 1; i < all.length; i++) best = larger(best, all[i]);
          return best;
        }`,
    }));

  test('a mocked listing, a filtered pick, and JSON that a stub hands back', () =>
    expectByPreset({
      'a.ts': `
        import { glob } from 'tinyglobby';
        export const pages = () => glob('*.md'); // strict`,
      'a.test.ts': `
        import { pages } from './a';
        vi.mock('tinyglobby');
        test('mocked', async () => expect(await pages()).toEqual(['a', 'b'])); // strict
        test('filtered', () => expect(Object.keys(store).filter(isSignIn)[0]).toBe('a')); // strict
        test('stubbed', async () => {
          const plugins = [{ id: 1, name: 'a' }];
          init({ list: () => plugins });
          expect(JSON.stringify(await get())).toBe(JSON.stringify(plugins)); // strict
        });`,
      'b.test.ts': `
        import { pages } from './a';
        test('real', async () => expect(await pages()).toEqual(['a', 'b'])); // <-`,
    }));

  test('a return from the first round is one finding', async () => {
    const source = `function first() { for (const name of require('fs').readdirSync('.')) return name; } // <-`;
    expect(await expectMarkedFindings({ 'a.js': source })).toHaveLength(1);
  });

  test('a join that is written by hand follows its outer list', async () => {
    const project = createProject({
      'a.test.ts': `
        const roles = (await pool.query('select * from roles')).rows;
        const users = (await pool.query('select * from users')).rows;
        expect(users.flatMap((user) => roles.filter((role) => role.user === user.id))).toEqual([1, 2]);
        const pairs = [];
        for (const user of users) for (const role of roles) if (role.user === user.id) pairs.push(role);
        expect(pairs).toEqual([1, 2]);
        expect(unknown.flatMap((user) => roles.filter((role) => role.user === user.id))).toEqual([1, 2]);`,
    });
    const { findings } = await lint({ cwd: project.dir });
    const users =
      project
        .read('a.test.ts')
        .split('\n')
        .findIndex((line) => line.includes('from users')) + 1;
    expect(findings.map(({ origin }) => at(origin))).toEqual([`a.test.ts:${users}`, `a.test.ts:${users}`]);
  });
});

describe('misses', () => {
  test('a listing that is numbered, printed or handed out, from any file system', () =>
    expectByPreset({
      'a.ts': `
        import { readdirSync } from 'node:fs';
        import { vol } from 'memfs';
        interface Disk { readdirSync(path: string): string[] }
        export const tree = (disk: Disk) => disk.readdirSync('.').map((name) => '- ' + name).join('\\n'); // strict
        export const count = (disk: Disk) => disk.readdirSync('.').length;
        export const sorted = (disk: Disk) => disk.readdirSync('.').sort();
        export class Pages {
          all() { return { files: readdirSync('.') }; } // strict
          private own() { return readdirSync('.'); }
        }
        const local = () => readdirSync('.');
        function named() { return readdirSync('.'); } // strict
        module.exports = { named };
        const first = vol.readdirSync('/')[0]; // <-
        const own = { readdirSync: () => ['a', 'b'] }.readdirSync()[0];
        for (const name of readdirSync('.')) console.log(name); // strict
        for (const name of readdirSync('.')) { remove(name); console.log(name); }
        console.log(readdirSync('.')); // strict
        export function numbered() {
          const pages = [];
          for (const name of readdirSync('.')) pages.push({ name, number: pages.length }); // <-
          return pages;
        }`,
    }));

  test('messages, names from a counter, written JSON, and a race for a key', () =>
    expectByPreset({
      'a.ts': `
        function check(missing: Set<string>, sizes) {
          logger.warn('large: ' + Object.entries(sizes).map(([name]) => name).join(', ')); // strict
          logger.info(JSON.stringify(sizes), Object.keys(sizes).length);
          if (sizes) throw new Error(\`missing \${[...missing].sort().join(', ')}\`);
          throw new Error(\`missing \${[...missing].join(', ')}\`); // strict
        }
        function shorten(exported: Set<string>, names) {
          let next = 0;
          const fresh = () => 'v' + next++;
          for (const name of exported) names.set(name, (++next).toString(36)); // strict
          for (const name of exported) names[name] = fresh(); // strict
          for (const name of exported) {
            names[name] = \`v\${next}\`; // strict
            next += 1;
          }
          for (const name of exported) { use(name); next++; }
        }
        async function write(chunks) {
          const manifest = {};
          for (const chunk of chunks) manifest[chunk.name] = chunk.file;
          writeFileSync('a.json', JSON.stringify(manifest, null, 2) + '\\n'); // strict
          await fs.writeJson('a.json', manifest); // strict
          await fs.writeJson('a.json', { version: 1, name: 'a' });
          this.emitFile({ type: 'asset', source: JSON.stringify(manifest) }); // strict
          const owners = new Map(), texts = new Map();
          await Promise.all(chunks.map(async (chunk) => {
            const hash = await digestOf(chunk);
            if (!owners.has(hash)) owners.set(hash, chunk.name); // strict
            if (!texts.has(hash)) texts.set(hash, load(hash));
          }));
          for (const [, owner] of owners) if (owner.startsWith('a')) return owner; // <-
        }`,
    }));

  test('a listing, a race or a joined text that is handed to other code', () =>
    expectByPreset({
      'a.ts': `
        import { readdirSync } from 'node:fs';
        import { bundle, archive } from 'builder';
        bundle({ entries: readdirSync('a').map(resolve) }); // strict
        bundle(readdirSync('b').sort());
        remove(readdirSync('c'));
        await Promise.all(readdirSync('d').map(copy));
        for (const name of readdirSync('e')) archive.append(name); // strict
        for (const name of readdirSync('f')) require('./' + name); // strict
        class Site {
          private scan() { this.pages = readdirSync('g'); } // strict
        }
        const sources = {};
        await Promise.all(files.map(async (file) => { sources[file] = await read(file); }));
        compile(sources); // strict
        const names = [];
        for (const name of readdirSync('h')) names.push(name);
        use(names.length, names.includes('a'));
        ids.forEach((id) => load(id).then((icon) => setIcons((icons) => [...icons, icon]))); // strict
        const plugin = { load() { return Object.keys(polyfills).map(toImport).join(''); } }; // strict
        use(Object.keys(polyfills));
        function getCacheKey(options) { return JSON.stringify(options); } // strict
        const id = toShortHash(JSON.stringify(input)); // strict`,
    }));

  test('a walk does its work in the order of the listing that it descends into', () =>
    expectByPreset({
      'a.test.ts': `
        import { readdirSync } from 'node:fs';
        const routes = [];
        function walk(dir) {
          routes.push(dir);
          for (const name of readdirSync(dir)) walk(name);
        }
        walk('.');
        expect(routes).toEqual(['.', 'a', 'b']); // <-`,
    }));

  test('a spread into a callback that only has a type, and a sort that is dropped', () =>
    expectByPreset({
      'a.ts': `
        type Draw = (x: number, y: number) => void;
        function run(point, draw: Draw, all: (...sizes: number[]) => void, pen: { move(x: number, y: number): void }) {
          draw(...Object.values(point)); // <-
          pen.move(...Object.values(point)); // <-
          all(...Object.values(point));
        }
        names.toSorted(); // <-
        [...names].sort(); // strict
        Object.keys(table).sort(); // strict
        names.sort();
        use(names.toSorted());`,
    }));

  test('rows that come through a store', () =>
    expectByPreset({
      'package.json': '{ "dependencies": { "knex": "3.0.0", "sequelize": "6.0.0" } }',
      'store.ts': `
        import type { Knex } from 'knex';
        class Base {
          constructor(protected db: Knex, protected table: string) {}
          async all(query) {
            const rows = await this.db(this.table).where(query);
            return rows.map(toItem);
          }
          async every() {
            return (await this.db(this.table)).map(toItem);
          }
        }
        export class Store extends Base {
          private base() { return this.db('tags').leftJoin('users', 'users.id', 'tags.user'); }
          async built(team) {
            let query = this.db.select('*').from('tags');
            if (team) query = query.where({ team });
            return (await query).map(toItem);
          }
          async changed(team) {
            const query = this.db('tags').select('*');
            if (team) query.where({ team });
            return query;
          }
          async sortedLater(team) {
            const query = this.db('tags').select('*');
            if (team) query.orderBy('id');
            return query;
          }
          async handedOver() {
            const query = this.db('tags').select('*');
            paginate(query);
            return await query;
          }
          async wrapped() {
            const query = this.elsewhere();
            return await query;
          }
          async joined() { return await this.base().where('a', 1); }
          async joinedAndSorted() { return await this.base().orderBy('a'); }
          async nested() { return await this.db.select('*').from(this.db('tags').orderBy('id').as('inner')); }
        }`,
      'a.test.ts': `
        import { Store } from './store';
        import { User, Post } from 'models';
        test('a store', async () => {
          const store = new Store(db, 'tags');
          expect(await store.all({ team: 1 })).toEqual([1, 2]); // <-
          expect(await store.every()).toEqual([1, 2]); // <-
          expect(await store.built(team)).toEqual([1, 2]); // <-
          expect(await store.changed(team)).toEqual([1, 2]); // <-
          expect(await store.sortedLater(team)).toEqual([1, 2]);
          expect(await store.handedOver()).toEqual([1, 2]);
          expect(await store.wrapped()).toEqual([1, 2]);
          expect(await store.joined()).toEqual([1, 2]); // <-
          expect(await store.joinedAndSorted()).toEqual([1, 2]);
          expect(await store.nested()).toEqual([1, 2]); // <-
          const tags = await store.all({ team: 1 });
          expect(tags).toHaveLength(2);
          expect(tags[0]).toBe(1); // <-
        });`,
      'b.test.ts': `
        import { User, Post } from './models';
        test('a model', async () => {
          expect((await User.findAll({ where: { teamId: team.id } }))[0]).toBe(1); // strict
          expect((await User.findAll({ where: { email } }))[0]).toBe(1);
          const user = await User.findByPk(1, { include: [{ model: Post, as: 'posts' }] });
          expect(user.posts.map(idOf)).toEqual([1, 2]); // <-
          expect(user.tags).toEqual([1, 2]);
          const [first] = await User.findAll({ include: 'posts', order: [['name', 'ASC']] });
          expect(first.posts[1]).toBe(1); // <-
          const sorted = await User.findOne({ include: ['posts'], order: [['posts', 'id', 'ASC']] });
          expect(sorted.posts[1]).toBe(1);
          const apart = await User.findOne({ include: { association: 'posts', separate: true, order: ['id'] } });
          expect(apart.posts[1]).toBe(1);
        });`,
    }));
});
