import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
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
