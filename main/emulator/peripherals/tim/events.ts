/** What can happen in a timer, as a mask. The flags sit where TIMx_SR has them. */
export const UIF = 1 << 0
export const COMIF = 1 << 5
export const TIF = 1 << 6
export const BIF = 1 << 7
export const B2IF = 1 << 8
export const SBIF = 1 << 13
export const CC1_TO_4 = 0b1111 << 1
export const FLAGS = (1 << 18) - 1

/** The update event, which comes without UIF when URS keeps the flag back. */
export const UPDATE = 1 << 24
/** The counter was initialised, by UG or by the slave mode controller. */
export const RESET = 1 << 25
/** An update after which the counter or its outputs no longer do what they did before. */
export const RELOAD = 1 << 26

/** The CCxIF flags of a mask of channels. Bit 0 of such a mask, like index 0, is channel 1. */
export function flagsOf(channels: number): number {
  return ((channels & 0b1111) << 1) | ((channels & 0b11_0000) << 12)
}
