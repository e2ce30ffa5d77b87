import { setFlagsFromString } from 'node:v8';

/**
 * The analysis is many small functions that call each other. V8 spends longer inlining them into one another than
 * that ever saves. Only the command does this: the API and the plugin live in someone else's process.
 */
export const tuneForAnalysis = (): void => setFlagsFromString('--no-turbo-inlining');
