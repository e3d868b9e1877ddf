/** `PA0`, `PA0 and PA1`, `PA0, PA1 and PA4`. */
export function listed(names: readonly string[]): string {
  return names.length < 2 ? names.join() : `${names.slice(0, -1).join(', ')} and ${names.at(-1)}`
}

/** The form of a word that agrees with a list. */
export function agreeing(names: readonly string[], one: string, several: string): string {
  return names.length === 1 ? one : several
}
