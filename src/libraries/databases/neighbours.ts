// Packages that are no databases, but bear on whether a value is one's handle.
import { words } from '../library.js';

/** Frameworks and containers hand out what the project put into them, so a value from one may be anything. */
export const CARRIERS: readonly string[] = words(
  '@nestjs/* @feathersjs/* @hapi/hapi @trpc/server @strapi/* fastify express koa hono next ' +
    'awilix inversify tsyringe typedi util type-fest',
);

/** An import that could not be followed, and looks like an alias or a workspace of the project. */
export const OWN_SPECIFIER = /^(?:src|lib|app|db|models)(?:\/|$)|^@[^/]+\/(?:db|database|models)(?:\/|$)/;

/** A stand-in returns what the test chose, whatever it is called. */
export const STAND_IN = /mock|fake|stub|sinon/;

/** Globals whose methods look like queries, with the package that each stands for. */
export const GLOBALS: ReadonlyMap<string, string> = new Map([
  ['$', 'jquery'],
  ['jQuery', 'jquery'],
  ['JQuery', 'jquery'],
  ['cy', 'cypress'],
  ['Cypress', 'cypress'],
  ['d3', 'd3'],
]);
