import { statSync } from 'node:fs'

const LOOK_MS = 150

/** Differs whenever the file has been written or replaced. Null while there is none, or it is empty. */
export function versionOf(path: string): string | null {
  try {
    const { ino, size, mtimeMs } = statSync(path)
    return size > 0 ? `${ino} ${size} ${mtimeMs}` : null
  } catch {
    return null
  }
}

/**
 * Calls `onChange` once a file differs from `version` and has stopped changing; returns what ends the watch.
 * It polls the path, because a build may delete the file or its whole folder, and a system watch would go with them.
 */
export function watchFile(path: string, version: string | null, onChange: () => void): () => void {
  let seen = version
  const timer = setInterval(() => {
    const before = seen
    seen = versionOf(path)
    if (seen === null || seen !== before || seen === version) return
    version = seen
    onChange()
  }, LOOK_MS).unref()
  return () => clearInterval(timer)
}
