export interface QueryShape {
  /** Returns rows and asks for no order. */
  unordered: boolean;
  /** Returns at most one row. */
  single: boolean;
  /** Has a condition, which often selects by a unique key. */
  narrowed: boolean;
}

const QUOTED_OR_COMMENT = /'(?:[^'\\]|\\[^']|\\'?)*'|"[^"]*"|`[^`]*`|\$(\w*)\$[^]*?\$\1\$|--[^\n]*|\/\*[^]*?\*\//g;
const AGGREGATE = /\b(?:count|sum|avg|min|max|exists|\w+_agg|group_concat)\s*\(\)(?!\s*over\b)/;

/** The last statement with comments, quoted text and everything in parentheses blanked out. */
function topLevelOf(sql: string): string {
  let depth = 0;
  let outside = '';
  for (const character of sql.replace(QUOTED_OR_COMMENT, ' ')) {
    if (character === ')') depth--;
    if (depth === 0) outside += character;
    if (character === '(') depth++;
  }
  const statements = outside.split(';').filter((statement) => statement.trim() !== '');
  return statements.at(-1)?.trim().toLowerCase() ?? '';
}

/** Reads just enough of a statement to tell whether it leaves the order of its rows open. */
export function shapeOfQuery(sql: string): QueryShape {
  const statement = topLevelOf(sql);
  const readsTable = /^(?:select|with)\b/.test(statement) && /\bselect\b[^]*\bfrom\b/.test(statement);
  const isAggregate =
    AGGREGATE.test(statement.split(/\bfrom\b/)[0] ?? '') && !/\b(?:group\s+by|union)\b/.test(statement);
  return {
    unordered: readsTable && !/\border\s+by\b/.test(statement),
    single: isAggregate || /\blimit\s+1\b(?!\s*,)/.test(statement),
    narrowed: /\bwhere\b/.test(statement),
  };
}
