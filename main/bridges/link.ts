import { lstatSync, readlinkSync, statSync, symlinkSync, unlinkSync } from 'node:fs'
import { InputError } from '../input-error'
import { codeOf, reasonOf } from '../system-error'

const PTY_DEVICE = /^\/dev\/(pts\/|ttys)\d+$/

function targetOf(path: string): string | null {
  return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(path) : null
}

/** A link that a killed run left behind: its pty is gone, or is a newer one that got the same number. */
function isStale(path: string, device: string): boolean {
  const target = targetOf(path)
  if (target === null || !PTY_DEVICE.test(target)) return false
  const pty = statSync(target, { throwIfNoEntry: false })
  return !pty || target === device || pty.ctimeMs > lstatSync(path).mtimeMs
}

/** Gives a pty a stable name, and returns what removes it. That also happens when the process exits. */
export function linkTo(device: string, path: string, subject: string): () => void {
  try {
    if (isStale(path, device)) unlinkSync(path)
    symlinkSync(device, path)
  } catch (error) {
    if (codeOf(error) === 'EEXIST') throw new InputError(subject, `${path} already exists, and is left as it is`)
    throw new InputError(subject, `cannot create the link: ${reasonOf(error)}`)
  }
  const remove = (): void => {
    process.off('exit', remove)
    if (targetOf(path) === device) unlinkSync(path)
  }
  process.on('exit', remove)
  return remove
}
