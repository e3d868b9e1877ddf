import type { Adc } from './adc'

/** An oversampler's sum, shifted with rounding and cut to 16 bits (RM0351 16.3.29). */
export function shiftedSum(sum: number, shift: number): number {
  return ((sum + ((1 << shift) >>> 1)) >>> shift) & 0xffff
}

/** What a data register gets for a code: less the channel's offset, and aligned (RM0351 16.3.26). */
export function formatted({ bits, cfgr, ofr }: Adc, channel: number, code: number): number {
  // Six bits are aligned within a byte.
  const left = cfgr.ALIGN ? (bits === 6 ? 8 : 16) - bits : 0
  for (let i = 0; i < ofr.length; i++) {
    const { value } = ofr[i].cell
    if (value >>> 26 !== (32 | channel)) continue
    // The result is signed, and its sign takes the top bit.
    return ((code - ((value & 0xfff) >>> (12 - bits))) << Math.max(0, left - 1)) & 0xffff
  }
  return code << left
}
