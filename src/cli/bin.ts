#!/usr/bin/env node
import { main } from './main.js';

// A closed pipe, as in `orderproof lint | head`, is no error.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

void main(process.argv.slice(2)).then((status) => (process.exitCode = status));
