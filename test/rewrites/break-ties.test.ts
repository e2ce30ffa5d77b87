import { expect, test } from 'vitest';
import { originAt } from '../../dist/analysis/meant/index.js';
import { breakTies } from '../../dist/rewrites/break-ties.js';
import { parseModule } from '../../dist/syntax/parse.js';

function repaired(code, label = 'rows that tie on at') {
  const { edits } = breakTies(originAt(parseModule('/a.js', code), { line: 1, column: 1 }), label);
  return edits?.reduceRight(
    (text, { range, text: added }) => text.slice(0, range[0]) + added + text.slice(range[1]),
    code,
  );
}

// What the repair adds stands between « and ».
test.each([
  `db.select().from(t).orderBy(desc(t.at)«, desc(t.id)»).limit(1)`,
  `db.query.t.findMany({ orderBy: «[»t.at«, t.id]» })`,
  `knex('t').orderBy('at', 'desc')«.orderBy('id', 'desc')».first()`,
  `db.selectFrom('t').orderBy('t.at')«.orderBy('t.id')».execute()`,
  `repo.createQueryBuilder('t').orderBy('t.at', 'DESC')«.addOrderBy('t.id', 'DESC')».getMany()`,
  `repo.find({ order: { at: 'DESC'«, id: 'DESC'» }, take: 1 })`,
  `Ticket.findAll({ order: [['at', 'DESC']«, ['id', 'DESC']»] })`,
  `prisma.t.findFirst({ orderBy: «[»{ at: 'desc' }«, { id: 'desc' }]» })`,
  `tickets.find().sort({ at: -1«, _id: -1» }).limit(1).toArray()`,
  `tickets.findOne({}, { sort: { at: 'asc'«, _id: 'asc'» } })`,
  `Ticket.find().sort('rank -at« -_id»')`,
  `pool.query('select * from t order by a, t.at desc«, t.id desc» limit 1')`,
  `pool.query("select * from t order by at«, id»")`,
])('%s', (marked) => expect(repaired(marked.replace(/«.*?»/g, ''))).toBe(marked.replace(/[«»]/g, '')));

test.each([
  [`repo.find(options)`],
  [`tickets.find().sort('at', -1).toArray()`],
  [`repo.createQueryBuilder('t').orderBy('t.at')`],
  [`pool.query('select * from t order by lower(name)')`],
  [`Shelf.findAll({ include: Book, order: ['id'] })`, 'rows that tie on shelf.id'],
])('declines %s', (code, label) => expect(repaired(code, label)).toBeUndefined());
