import { readFileSync } from 'node:fs'
import { compile, type CompileOptions } from '../../support/firmware'

export const GCC = 'arm-none-eabi-gcc'

/** Files of tests/cpu/firmware, by name. */
export function sources(...names: string[]): Record<string, string> {
  const read = (name) => readFileSync(new URL(`../firmware/${name}`, import.meta.url), 'utf8')
  return Object.fromEntries(names.map((name) => [name, read(name)]))
}

/** The ELF file of a program on firmware/harness.c. */
export function build(files: Record<string, string>, options: CompileOptions = {}): Buffer {
  return readFileSync(compile({ ...sources('harness.h', 'harness.c'), ...files }, options))
}

/** A copy whose `arguments` (firmware/harness.h) are these, which saves compiling it again. */
export function withArguments(elf: Buffer, name, seed) {
  const copy = Buffer.from(elf)
  const offset = copy.indexOf('@arguments@')
  copy.write(`${name}\0`, offset)
  copy.writeUInt32LE(seed, offset + 60)
  return copy
}
