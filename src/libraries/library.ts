/** What every description of a library has. The manual's tables are made from these fields. */
export interface Library {
  name: string;
  /** The packages that its values come from. `@scope/*` stands for a whole scope. */
  packages: readonly string[];
  /** Where its documentation or source says what the description claims. */
  basis: string;
}

export const words = (text: string): string[] => text.split(' ').filter(Boolean);

/** Whether an import specifier leads into one of these packages. */
export const isAmong = (specifier: string, packages: readonly string[]): boolean =>
  packages.some((name) => `${specifier}/`.startsWith(name.endsWith('*') ? name.slice(0, -1) : `${name}/`));
