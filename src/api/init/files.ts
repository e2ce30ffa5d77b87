import { accessSync, constants, existsSync, mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { replaceFile } from '../../hash/replace-file.js';
import { encodeSource, readSource } from '../../project/encoding.js';
import { InputError } from '../../project/input-error.js';

interface Prettier {
  resolveConfig(file: string, options: object): Promise<object | null>;
  format(text: string, options: object): string | Promise<string>;
}

/** As the project's own Prettier would write it, so that its format check stays green. */
async function formatted(filepath: string, text: string): Promise<string> {
  try {
    const prettier = createRequire(filepath)('prettier') as Prettier;
    const options = await prettier.resolveConfig(filepath, { editorconfig: true });
    return await prettier.format(text, { ...options, filepath });
  } catch {
    // The project has none, or none that can format this file.
    return text;
  }
}

function writing(name: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    throw new InputError(`${name} cannot be written (${(error as NodeJS.ErrnoException).code})`);
  }
}

/** Says what it did. */
export async function create(cwd: string, name: string, content: string): Promise<string> {
  const path = join(cwd, name);
  if (existsSync(path)) return `${name} is there already, and was left as it is.`;
  const text = await formatted(path, content);
  writing(name, () => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { flag: 'wx' });
  });
  return `Wrote ${name}.`;
}

/** Whether `change` gave a new text. A file that Prettier had not formatted stays unformatted. */
export async function edit(cwd: string, name: string, change: (text: string) => string | undefined): Promise<boolean> {
  const path = realpathSync(join(cwd, name));
  const { text, encoding } = readSource(path);
  const changed = change(text);
  if (changed === undefined) return false;
  const wasFormatted = (await formatted(path, text)) === text;
  const bytes = encodeSource({ text: wasFormatted ? await formatted(path, changed) : changed, encoding });
  writing(name, () => {
    accessSync(path, constants.W_OK);
    replaceFile(path, bytes);
  });
  return true;
}
