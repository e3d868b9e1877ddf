import type { Bridge } from './bridge'
import { type OutputFile, writeAll } from './output-files'

/** Logs what the firmware sends. The file belongs to the run's `OutputFiles`, which closes it. */
export function fileBridge(file: OutputFile): Bridge {
  return {
    kind: 'file',
    address: file.path,
    dropped: 0,
    start: async () => {},
    write: async (bytes) => writeAll(file, bytes),
    close: async () => {},
  }
}
