export const SOURCE_EXTENSIONS = ['.ts', '.tsx', '.mts', '.cts', '.js', '.jsx', '.mjs', '.cjs'];

export const isComponent = (file: string): boolean => /\.(?:vue|svelte|astro)$/.test(file);
export const isSourceFile = (file: string): boolean =>
  (/\.(?:[cm]?[jt]s|[jt]sx)$/.test(file) && !/\.d\.[cm]?ts$/.test(file)) || isComponent(file);
export const isTypeScript = (file: string): boolean => /\.(?:[cm]?ts|tsx)$/.test(file);
