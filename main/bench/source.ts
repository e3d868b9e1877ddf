import { basename, resolve } from 'node:path'
import { type FirmwareView, TERMINALS } from '../../preload/protocol'
import type { Example } from '../firmware/examples'
import type { Firmware } from '../firmware/firmware'
import { loadFirmware } from '../firmware/load'
import { parseFirmware } from '../firmware/parse'
import { versionOf } from './watcher'

/** A firmware and where it came from. */
export interface Source {
  readonly firmware: Firmware
  /** The user's own file, which can be watched and read again. */
  readonly file?: { readonly path: string; readonly version: string | null }
  readonly example?: Example
}

export function fromFile(path: string): Source {
  // The version comes first, so that a rebuild during the read counts as a change.
  const file = { path: resolve(path), version: versionOf(path) }
  return { file, firmware: loadFirmware(path) }
}

export function fromUpload(name: string, base64: string): Source {
  return { firmware: parseFirmware(Buffer.from(base64, 'base64'), name) }
}

export function fromExample(example: Example): Source {
  return { example, firmware: loadFirmware(example.firmware) }
}

export function firmwareView({ firmware, file, example }: Source): FirmwareView {
  return {
    name: basename(firmware.name),
    path: file?.path ?? null,
    example: example?.id ?? null,
    bytes: firmware.segments.reduce((sum, { data }) => sum + data.length, 0),
    probes: example?.probes ?? [],
    instruments: example?.instruments ?? [],
    scope: example?.scope ?? null,
    terminal: TERMINALS.find((name) => name === example?.terminal) ?? null,
  }
}
