import { watchAnalogLeftOn } from './analog-left-on'
import { BaudAfterStop } from './baud-after-stop'
import { BusyWaiting } from './busy-waiting'
import { watchDeadWakeUps } from './dead-wake-up'
import { watchDebugBits } from './debug-bits'
import { watchLooseInputs } from './loose-inputs'
import { watchOtherMode } from './other-mode'
import { PullFight } from './pull-fight'
import { Refusals } from './refusals'
import { SleepLog } from './sleep-log'
import { SysTickWakes } from './sys-tick-wakes'
import { watchUnusedClocks } from './unused-clocks'
import type { Watched } from './watched'

/** Starts every finding about wasted current and sleep that goes wrong. docs/findings.md has their rules. */
export function watchSleep(watched: Watched): void {
  const log = new SleepLog(watched)
  watchDebugBits(watched, log)
  watchLooseInputs(watched, log)
  watchUnusedClocks(watched, log)
  watchAnalogLeftOn(watched)
  watchOtherMode(watched, log)
  watchDeadWakeUps(watched)
  new Refusals(watched)
  new SysTickWakes(watched)
  new BusyWaiting(watched, log)
  for (const pad of watched.pads.bonded) new PullFight(pad, log)
  for (const [name, port] of watched.serial) new BaudAfterStop(watched, name, port)
}
