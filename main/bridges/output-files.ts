import {
  closeSync,
  constants,
  fstatSync,
  ftruncateSync,
  openSync,
  rmSync,
  type Stats,
  statSync,
  writeSync,
} from 'node:fs'
import { InputError } from '../input-error'
import { codeOf, reasonOf } from '../system-error'

/** An open file that the user asked for. Plain data, so that a worker thread can write to it too. */
export interface OutputFile {
  /** The option that named it, as typed: `--vcd trace.vcd`. */
  readonly subject: string
  readonly path: string
  readonly fd: number
}

export function writeAll(file: OutputFile, data: Uint8Array | string): void {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data
  try {
    for (let done = 0; done < bytes.length;) done += writeSync(file.fd, bytes, done)
  } catch (error) {
    throw new InputError(file.subject, `cannot write it: ${reasonOf(error)}`)
  }
}

function isSameFile(a: Stats, b: Stats | undefined): boolean {
  return a.isFile() && a.dev === b?.dev && a.ino === b.ino
}

/**
 * The files that one run writes. All are opened before it starts, so that a bad path is found at once,
 * and none loses its contents until the run is sure to go ahead.
 */
export class OutputFiles {
  private readonly files: (OutputFile & { created: boolean })[] = []
  private committed = false

  /** The paths of the files that must never be written: the firmware, and those that sources play. */
  constructor(
    private readonly firmware: string | null,
    private readonly played: readonly string[] = [],
  ) {}

  claim(subject: string, path: string): OutputFile {
    try {
      const existing = statSync(path, { throwIfNoEntry: false })
      if (existing) this.refuseTaken(subject, existing)
      const file = { subject, path, fd: openSync(path, constants.O_WRONLY | constants.O_CREAT), created: !existing }
      this.files.push(file)
      return file
    } catch (error) {
      if (error instanceof InputError) throw error
      const reason = codeOf(error) === 'ENOENT' ? 'its folder does not exist' : reasonOf(error)
      throw new InputError(subject, `cannot write it: ${codeOf(error) === 'EISDIR' ? 'it is a folder' : reason}`)
    }
  }

  /** The run goes ahead: empties the files. */
  commit(): void {
    this.committed = true
    for (const { fd } of this.files) if (fstatSync(fd).isFile()) ftruncateSync(fd)
  }

  /** Without a commit, leaves everything as it was found. */
  close(): void {
    for (const { fd, path, created } of this.files.splice(0)) {
      closeSync(fd)
      if (created && !this.committed) rmSync(path, { force: true })
    }
  }

  private refuseTaken(subject: string, existing: Stats): void {
    if (this.played.some((path) => isSameFile(existing, statSync(path, { throwIfNoEntry: false })))) {
      throw new InputError(subject, 'a source plays that file')
    }
    if (this.firmware !== null && isSameFile(existing, statSync(this.firmware, { throwIfNoEntry: false }))) {
      throw new InputError(subject, 'that is the firmware, which would be overwritten')
    }
    const other = this.files.find(({ fd }) => isSameFile(existing, fstatSync(fd)))
    if (other) throw new InputError(subject, `${other.subject} writes the same file`)
  }
}
