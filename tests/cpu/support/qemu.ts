import { spawnSync } from 'node:child_process'
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

export const QEMU = 'qemu-system-arm'

/** An STM32F405: a Cortex-M4F with flash and SRAM where the L476 has them. The ELF file's path goes last. */
export const QEMU_ARGUMENTS = [
  ...['-M', 'netduinoplus2', '-nodefaults', '-display', 'none', '-chardev', 'stdio,id=console'],
  ...['-semihosting-config', 'enable=on,userspace=on,chardev=console', '-kernel'],
]

/** `code` is the exit code, or 'lockup'. */
export function runOnQemu(elf: Buffer) {
  const folder = mkdtempSync(join(tmpdir(), 'l4bench-qemu-'))
  const [file, outputFile] = [join(folder, 'program.elf'), join(folder, 'output')]
  // A file, because QEMU drops what a full pipe does not take.
  const output = openSync(outputFile, 'w')
  try {
    writeFileSync(file, elf)
    const { stderr, status, error } = spawnSync(QEMU, [...QEMU_ARGUMENTS, file], {
      stdio: ['ignore', output, 'pipe'],
      timeout: 30_000,
    })
    if (error) throw new Error('QEMU did not finish', { cause: error })
    return { output: readFileSync(outputFile), code: stderr.includes('Lockup') ? 'lockup' : status }
  } finally {
    closeSync(output)
    rmSync(folder, { recursive: true })
  }
}
