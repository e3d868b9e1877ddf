/** The settings of signal sources and of wires between pins, as plain data. Units are volts, hertz, ohms and farads. */
import { z } from 'zod'
import { base64, pinName } from './fields'
import { MOST_STIMULUS_BYTES, WAVEFORMS } from './names'

const volts = z.number()
const hertz = z.number().min(1e-3).max(100e6)
const ohms = z.number().min(1e-3).max(1e9)
/** Left out, the source is ideal. */
const behind = { ohms: ohms.optional() }

export const sourceSetting = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('dc'), volts, ...behind }),
  z.strictObject({
    kind: z.enum(WAVEFORMS),
    hertz,
    peakToPeak: volts.min(0),
    /** The middle of the swing. */
    offset: volts,
    /** How far into its period it is at time 0. */
    degrees: z.number().min(-360).max(360).optional(),
    /** The share of a square wave's period that it is high. */
    duty: z.number().min(0).max(1).optional(),
    ...behind,
  }),
  z.strictObject({
    kind: z.literal('noise'),
    /** New values a second. */
    hertz,
    rms: volts.min(0),
    offset: volts,
    seed: z.int().min(0).max(0xffff_ffff),
    ...behind,
  }),
  z.strictObject({
    kind: z.literal('file'),
    /** Absolute, or just the name of a file that was uploaded. */
    path: z.string().min(1).max(4096),
    loop: z.boolean(),
    /** The name of a CSV's column, or a number from 1. */
    channel: z.string().min(1).max(128).optional(),
    /** Whether values run into each other or hold. The default is to hold in a CSV and to run in a WAV. */
    linear: z.boolean().optional(),
    /** Samples a second: for a CSV with no times, or in place of a WAV's own. */
    hertz: hertz.optional(),
    gain: z.number().optional(),
    offset: volts.optional(),
    ...behind,
  }),
])
export type SourceSetting = z.infer<typeof sourceSetting>
export type FileSetting = Extract<SourceSetting, { kind: 'file' }>

/** What comes into a pin from another: a plain wire, or a resistor with a capacitor to ground at this end. */
export const wireSetting = z.strictObject({
  from: pinName,
  rc: z.strictObject({ ohms: ohms.min(1), farads: z.number().min(1e-12).max(1) }).optional(),
})
export type WireSetting = z.infer<typeof wireSetting>

/** By the pin that they feed. */
export interface SignalSettings {
  readonly sources: Readonly<Record<string, SourceSetting>>
  readonly wires: Readonly<Record<string, WireSetting>>
}

/** Both last through resets and reloads; null takes one off. */
export const signalRequests = {
  /** It replaces what `drive` has put there. A new file comes as `data`; without that, the pin's file is set anew. */
  setSource: z.object({ pin: pinName, source: sourceSetting.nullable(), data: base64(MOST_STIMULUS_BYTES).optional() }),
  setWire: z.object({ pin: pinName, wire: wireSetting.nullable() }),
}

export interface SignalReplies {
  setSource: null
  setWire: null
}
