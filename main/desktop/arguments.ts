import type { HostOptions } from '../bench/host'

const FLAG = '--l4bench-options='

/** The command has parsed and checked the bench's options, and hands them to Electron as one argument. */
export function toArgument(options: HostOptions): string {
  return FLAG + JSON.stringify(options)
}

export function fromArguments(argv: readonly string[]): HostOptions {
  const argument = argv.find((text) => text.startsWith(FLAG))
  return argument ? JSON.parse(argument.slice(FLAG.length)) : {}
}
