import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { loadFirmware } from '../../main/firmware/load'
import { expectWithin } from '../current/support'
import { bootChip } from '../support/chip'
import { compile } from '../support/firmware'

const PRELUDE = readFileSync(join(import.meta.dirname, 'prelude.h'), 'utf8')

/** `main` is the body of main(), `before` goes ahead of it, and `drives` are levels on pins from the start. */
export function boot({ main, before = '', flags = [], optimise = 2, drives = {} }, leak = true, engine = 'jit') {
  const files = { 'prelude.h': PRELUDE, 'main.c': `#include "prelude.h"\n${before}\nint main(void) {\n${main}\n}` }
  const elf = compile(files, { optimise, flags: [`-DLEAK=${Number(leak)}`, ...flags] })
  const t = bootChip(loadFirmware(elf), { engine })
  for (const [pin, level] of Object.entries(drives)) t.drive(pin, level)
  return t
}

export const names = (t) => t.findings().map(({ id, subject }) => `${id}: ${subject}`)

/** The findings of the other engine, when a second chip takes over from a snapshot at the share `replayAt` of the run. */
function replay(firmware, seconds) {
  const [first, second] = [boot(firmware, true, 'interpreter'), boot(firmware, true, 'interpreter')]
  for (let slice = 0; slice < 8; slice++) first.run((seconds * firmware.replayAt) / 8)
  second.world.restore(first.world.save())
  second.run(seconds * (1 - firmware.replayAt))
  return second.findings()
}

/**
 * Firmware that raises exactly `raises` while LEAK is 1, and nothing while it is 0. The first finding has the text
 * `says` and costs `amps`, give or take the share `within`.
 */
export function twins(title, firmware) {
  const { raises, says, amps, within = 0.05, seconds = 0.35 } = firmware
  it(title, () => {
    const t = boot(firmware)
    t.run(seconds)
    expect(names(t)).toEqual([raises].flat())
    const [finding] = t.findings()
    expect(`${finding.message} ${finding.fix}`).toMatch(says)
    if (amps) expectWithin(finding.amps, amps, within)
    else expect(finding.amps).toBeUndefined()

    if (firmware.replayAt) expect(replay(firmware, seconds)).toEqual(t.findings())

    const mended = boot(firmware, false)
    mended.run(seconds)
    expect(names(mended)).toEqual([])
  })
}

export function clean(title, firmware) {
  it(title, () => {
    const t = boot(firmware)
    t.run(firmware.seconds ?? 0.35)
    expect(names(t)).toEqual([])
  })
}
