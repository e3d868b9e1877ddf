import { closeSync, constants, fstatSync, openSync, readFileSync, type Stats, statSync } from 'node:fs'
import { InputError } from '../input-error'
import { reasonOf } from '../system-error'
import type { Firmware } from './firmware'
import { checkFirmwareSize, parseFirmware } from './parse'

function checkFile(path: string, stats: Stats): void {
  if (stats.isDirectory()) throw new InputError(path, 'this is a directory, not a firmware file')
  if (stats.isFIFO()) throw new InputError(path, 'this is a pipe, not a firmware file')
  if (!stats.isFile()) throw new InputError(path, 'this is a device or socket, not a firmware file')
  checkFirmwareSize(path, stats.size)
}

/** The bytes of a regular file within the size limit. Throws InputError. */
export function readFirmwareFile(path: string): Uint8Array {
  try {
    // Checked before opening, which can disturb a device, and again after, in case a build replaced the file.
    checkFile(path, statSync(path))
    const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK)
    try {
      checkFile(path, fstatSync(descriptor))
      return readFileSync(descriptor)
    } finally {
      closeSync(descriptor)
    }
  } catch (error) {
    if (error instanceof InputError) throw error
    throw new InputError(path, `cannot be read: ${reasonOf(error)}`)
  }
}

export function loadFirmware(path: string): Firmware {
  return parseFirmware(readFirmwareFile(path), path)
}
