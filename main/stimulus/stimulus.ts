import { createHash } from 'node:crypto'
import { CSV_SCALE, WAV_SCALE } from '../../preload/names'
import type { FileSetting } from '../../preload/signals'
import type { Stimulus } from '../boards/parts/signal-source'
import { SECOND } from '../emulator/kernel/time'
import { InputError } from '../input-error'
import { readCsv } from './csv'
import { checkPinVolts } from './limits'
import type { Recording } from './recording'
import { isWav, readWav } from './wav'

/** Where a lap ends: one more interval after the last value, unless that value only closes the line to the first. */
function lapOf({ values, picos }: Recording, linear: boolean): number {
  if (!picos) return values.length
  const last = picos[picos.length - 1]
  if (linear && values[0] === values[values.length - 1]) return last
  return 2 * last - (picos.findLast((moment) => moment < last) ?? 0)
}

/** The moments at which NaN begins and ends. Each NaN is replaced by the value before it, or else by the first. */
function takeGaps({ values, picos, hertz = 1 }: Recording): number[] {
  const gaps: number[] = []
  let held = values.find((value) => !Number.isNaN(value)) ?? 0
  for (let i = 0; i < values.length; i++) {
    const floating = Number.isNaN(values[i])
    if (floating !== (gaps.length % 2 === 1)) gaps.push(picos?.[i] ?? Math.round((i * SECOND) / hertz))
    held = values[i] = floating ? held : values[i]
  }
  return gaps
}

/** A table begins at position 0, so the first value is repeated there. */
function fromZero(recording: Recording): Recording {
  const { values, picos } = recording
  if (!picos || picos[0] === 0) return recording
  const longer = { values: new Float32Array(values.length + 1), picos: new Float64Array(picos.length + 1) }
  longer.values.fill(values[0]).set(values, 1)
  longer.picos.set(picos, 1)
  return longer
}

/** Reads a CSV or WAV file for a pin, whatever its name ends in. Throws InputError. */
export function parseStimulus(pin: string, setting: FileSetting, bytes: Uint8Array): Stimulus {
  const { path, channel, hertz, loop } = setting
  const wav = isWav(bytes)
  const read = wav ? readWav(path, bytes, channel) : readCsv(path, bytes, { pin, channel, hertz })
  const scale = wav ? WAV_SCALE : CSV_SCALE
  const { gain = scale.gain, offset = scale.offset } = setting
  checkPinVolts(path, pin, read.values, gain, offset, read.lines)
  const linear = setting.linear ?? wav
  const recording = fromZero(read)
  const gaps = takeGaps(recording)
  const lap = loop ? lapOf(recording, linear) : 0
  if (loop && lap === 0) throw new InputError(path, 'it lasts no time, so it cannot loop')
  return {
    id: createHash('sha256')
      .update(JSON.stringify([pin, channel, !hertz, loop, linear]))
      .update(bytes)
      .digest('hex'),
    samples: { values: recording.values, positions: recording.picos, stepped: !linear, lap },
    rate: hertz ?? recording.hertz ?? SECOND,
    gain,
    offset,
    gaps,
  }
}
