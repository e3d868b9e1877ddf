import type { Finding } from '../emulator/kernel/findings'
import type { Halt } from '../emulator/kernel/world'
import { InputError } from '../input-error'
import type { Bench } from './bench'
import { type PowerReport, powerReportOf } from './power-report'

/** Why a run ended. An `error` is the host's: a full disk (`badInput`), or a fault in l4bench itself. */
export type Stop =
  | Halt
  | { readonly reason: 'time' }
  | { readonly reason: 'signal'; readonly signal: NodeJS.Signals }
  | { readonly reason: 'error'; readonly message: string; readonly badInput: boolean }

export function stopFor(error: unknown): Stop {
  const badInput = error instanceof InputError
  const { message, stack = message } = error instanceof Error ? error : new Error(String(error))
  return { reason: 'error', message: badInput ? message : stack, badInput }
}

export function describeStop(stop: Stop): string {
  switch (stop.reason) {
    case 'time':
      return 'The time ran out'
    case 'exit':
      return `The firmware exited with code ${stop.code}`
    case 'lockup':
      return 'The core locked up'
    case 'signal':
      return `Stopped by ${stop.signal}`
    case 'error':
      return stop.badInput ? stop.message : `Internal error: ${stop.message}`
  }
}

/** What `--report` writes. */
export interface Report {
  readonly schema: 1
  readonly stop: Stop['reason']
  /** With `exit`: the firmware's own code. */
  readonly exitCode?: number
  /** With `error`. */
  readonly error?: string
  readonly seconds: number
  readonly instructions: number
  readonly cycles: number
  readonly resets: readonly { readonly at: number; readonly cause: string }[]
  readonly findings: readonly Finding[]
  readonly power: PowerReport
}

/** All that can be said when the bench itself is lost. */
export function reportHead(stop: Stop): Pick<Report, 'schema' | 'stop' | 'exitCode' | 'error'> {
  return {
    schema: 1,
    stop: stop.reason,
    ...(stop.reason === 'exit' && { exitCode: stop.code }),
    ...(stop.reason === 'error' && { error: stop.message }),
  }
}

export function reportOf({ world, board: { chip } }: Bench, stop: Stop): Report {
  return {
    ...reportHead(stop),
    seconds: world.scheduler.seconds,
    instructions: chip.core.instructions,
    cycles: chip.core.cycles,
    resets: chip.resets,
    findings: world.findings.all,
    power: powerReportOf(chip.current),
  }
}
