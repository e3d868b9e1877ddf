import { readInputFile } from '../input-file'
import type { Firmware } from './firmware'
import { MAX_FIRMWARE_BYTES, parseFirmware } from './parse'

export function loadFirmware(path: string): Firmware {
  return parseFirmware(readInputFile(path, 'firmware', MAX_FIRMWARE_BYTES), path)
}
