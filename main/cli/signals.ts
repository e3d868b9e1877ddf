import { constants } from 'node:os'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const
/** A wrapper such as npm passes on the Ctrl-C that the whole process group has just had. That is not a second one. */
const ECHO_MS = 500

/** As a shell reports a process that the signal ended. */
export function statusFor(signal: NodeJS.Signals): number {
  return 128 + (constants.signals[signal] ?? 13)
}

/** Resolves at the first signal that asks us to end. A second one ends the process at once. */
export function firstSignal(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    let firstAt = Infinity
    for (const signal of SIGNALS) {
      process.on(signal, () => {
        if (performance.now() > firstAt + ECHO_MS) process.exit(statusFor(signal))
        firstAt = Math.min(firstAt, performance.now())
        resolve(signal)
      })
    }
  })
}
