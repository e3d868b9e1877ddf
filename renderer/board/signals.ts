import { MOST_STIMULUS_BYTES, type WAVEFORMS } from '../../preload/names'
import type { SourceSetting } from '../../preload/signals'
import { pickFile, uploadOf } from '../bench/files'
import { useBench } from '../bench/store'

export const SOURCE_TITLES: Record<SourceSetting['kind'], string> = {
  dc: 'DC',
  sine: 'Sine',
  square: 'Square',
  triangle: 'Triangle',
  ramp: 'Ramp',
  noise: 'Noise',
  file: 'File',
}

/** A source to start from, within the supply. One waveform takes over the frequency and swing of another. */
export function newSource(
  kind: 'dc' | 'noise' | (typeof WAVEFORMS)[number],
  vdd: number,
  before?: SourceSetting,
): SourceSetting {
  const offset = vdd / 2
  if (kind === 'dc') return { kind, volts: offset }
  if (kind === 'noise') return { kind, hertz: 100e3, rms: 0.1, offset, seed: 1 }
  if (!before || !('peakToPeak' in before)) return { kind, hertz: 1000, peakToPeak: vdd, offset }
  return { kind, hertz: before.hertz, peakToPeak: before.peakToPeak, offset: before.offset }
}

/** `channel` is asked for first, since a file with several is refused without one. */
export async function chooseStimulus(pin: string, channel: string): Promise<void> {
  const file = await pickFile(['csv', 'tsv', 'txt', 'wav'])
  if (!file) return
  const source = { kind: 'file', path: file.name, loop: false, channel: channel.trim() || undefined } as const
  await useBench().act('setSource', { pin, source, data: await uploadOf(file, MOST_STIMULUS_BYTES) })
}
