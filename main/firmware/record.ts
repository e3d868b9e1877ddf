import { hex } from '../emulator/kernel/findings'
import type { Image } from './image'
import type { TextLine } from './text'

/** What sets the two formats' lines apart. Both are a prefix, then a count, other bytes and a checksum in hex. */
export interface RecordSyntax {
  readonly title: string
  readonly prefix: RegExp
  /** How many of a record's bytes its count leaves out. */
  readonly uncounted: number
  /** The low byte of the sum of a record's bytes, checksum included. */
  readonly sum: number
}

/** The bytes of one record between its count and its checksum, once both are checked. */
export function readRecord(image: Image, syntax: RecordSyntax, { text, number }: TextLine): Uint8Array {
  const digits = text.replace(syntax.prefix, '')
  if (digits === text) image.fail(`this line is not ${syntax.title}`, number)
  const stray = digits.search(/[^\da-f]/i)
  if (stray >= 0) image.fail(`${JSON.stringify(digits[stray])} is not a hexadecimal digit`, number)
  const expected = 2 * ((parseInt(digits.slice(0, 2), 16) || 0) + syntax.uncounted)
  if (digits.length !== expected) {
    const fault = digits.length < expected ? 'truncated' : 'too long'
    image.fail(`the record is ${fault}: it has ${digits.length} digits where its count asks for ${expected}`, number)
  }
  const bytes = Buffer.from(digits, 'hex')
  const excess = bytes.reduce((sum, byte) => sum + byte, -syntax.sum) & 0xff
  if (excess !== 0) {
    const given = bytes[bytes.length - 1]
    image.fail(
      `bad checksum: the record says ${hex(given, 2)}, its bytes give ${hex((given - excess) & 0xff, 2)}`,
      number,
    )
  }
  return bytes.subarray(1, -1)
}

export function bigEndian(bytes: Uint8Array): number {
  return bytes.reduce((value, byte) => value * 256 + byte, 0)
}

export const JOINED_FILES = 'Records follow an end record. All were loaded, but a programmer may stop at the first end.'
