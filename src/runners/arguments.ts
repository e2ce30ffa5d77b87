/** Puts flags into this process's command line, ahead of any `--`. */
export function addArguments(...flags: string[]): void {
  const end = process.argv.indexOf('--', 2);
  process.argv.splice(end < 0 ? process.argv.length : end, 0, ...flags);
}

/** Takes flags out of this process's command line: each as a lone word, with `=value`, or before a word that `value` matches. */
export function removeArguments(names: readonly string[], value = /^(?:true|false|\d+)$/): void {
  const { argv } = process;
  const end = argv.indexOf('--', 2);
  for (let i = (end < 0 ? argv.length : end) - 1; i >= 2; i--) {
    const [name = '', inline] = argv[i]!.split('=');
    if (names.includes(name)) argv.splice(i, inline === undefined && value.test(argv[i + 1] ?? '') ? 2 : 1);
  }
}
