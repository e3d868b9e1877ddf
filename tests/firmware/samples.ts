import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll } from 'vitest'
import { parseFirmware } from '../../main/firmware/parse'
import { RESOURCES } from '../../scripts/toolchain'

export const BLINK = join(RESOURCES, 'examples/blink/blink.elf')

/** A stack pointer of 0x20018000, a reset vector of 0x08000009, and `b .` twice. */
export const TINY = Buffer.from('0080012009000008fee7fee7', 'hex')

/** TINY as objcopy writes it. */
export const TINY_HEX = [':020000040800F2', ':0C0000000080012009000008FEE7FEE778', ':0400000508000000EF', ':00000001FF']
export const TINY_SREC = ['S00400007487', 'S311080000000080012009000008FEE7FEE76A', 'S70508000000F2']

export const parse = (contents) => parseFirmware(Buffer.from(contents), 'app')
export const parseLines = (lines) => parse(lines.join('\n'))
export const parseFile = (path) => parse(readFileSync(path))

export const spell = ({ segments }) => segments.map(({ address, data }) => [address, Buffer.from(data).toString('hex')])

export const binutils = (tool, ...args) => execFileSync(`arm-none-eabi-${tool}`, args, { encoding: 'utf8' })

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'l4bench-'))
  afterAll(() => rmSync(folder, { recursive: true }))
  return folder
}

export function hexRecord(type, offset, data) {
  const bytes = [data.length, offset >> 8, offset & 0xff, type, ...data]
  return `:${Buffer.from([...bytes, -bytes.reduce((a, b) => a + b)]).toString('hex')}`
}

/** An Intel HEX file with a record for each [address, bytes]. */
export function hexFile(...runs) {
  const lines = runs.flatMap(([address, data]) => [
    hexRecord(4, 0, [address >>> 24, (address >>> 16) & 0xff]),
    hexRecord(0, address & 0xffff, data),
  ])
  return [...lines, ':00000001FF'].join('\n')
}

export function words(...values) {
  return Buffer.from(Uint32Array.from(values).buffer)
}
