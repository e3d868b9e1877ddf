import { spawnSync } from 'node:child_process'
import { chmodSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const RESOURCES = fileURLToPath(new URL('../resources', import.meta.url))
export const KIT = join(RESOURCES, 'firmware')

/** The kit's sources, but for the choice between libc.c and newlib.c. */
export const KIT_SOURCES = ['startup.c', 'semihosting.c', 'format.c']

export const COMPILE_FLAGS = [
  ...['-mcpu=cortex-m4', '-mthumb', '-mfloat-abi=hard', '-mfpu=fpv4-sp-d16'],
  ...['-std=gnu2x', '-g', '-Wall', '-Werror=implicit-function-declaration', '-ffunction-sections', '-fdata-sections'],
  `-I${join(KIT, 'include')}`,
]

export const LINK_FLAGS = ['-nostartfiles', '-Wl,--gc-sections', `-T${join(KIT, 'stm32l476.ld')}`]

/** Runs the cross compiler, and throws with its messages if it fails. */
export function gcc(args: readonly string[], cwd?: string): string {
  const { error, status, stdout, stderr } = spawnSync('arm-none-eabi-gcc', args, { cwd, encoding: 'utf8' })
  if (error) throw new Error(`Cannot run arm-none-eabi-gcc: ${error.message}`)
  if (status !== 0) throw new Error(`arm-none-eabi-gcc failed:\n${stderr}`)
  return stdout
}

/** Builds a bundled example. The ELF holds only this project's code, and names its sources relative to the project. */
export function buildExample(source: string, output: string): void {
  const root = dirname(RESOURCES)
  const compilerHeaders = gcc(['-print-file-name=include']).trim()
  const paths = [`-ffile-prefix-map=${root}=.`, `-ffile-prefix-map=${compilerHeaders}=gcc`]
  const kit = [...KIT_SOURCES, 'libc.c', 'terminal.c'].map((name) => join(KIT, name))
  const flags = ['-Og', '-Wextra', '-Werror', '-ffreestanding', '-nostdlib']
  gcc([...COMPILE_FLAGS, ...flags, ...paths, ...LINK_FLAGS, source, ...kit, '-o', output], root)
  chmodSync(output, 0o644)
}
