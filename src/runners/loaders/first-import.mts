// Requiring this file makes Node set up its loader for `require` of ES modules.
import 'node:path';
