import { chipIn, type Conditions, measureAmps } from './conditions'

// Typical figures of DS10198 Rev 8, typed apart from the model's tables. In Run and Sleep the datasheet has only 3 V,
// so the other supplies are from ST's power calculator.

export type Figure = readonly [volts: number, celsius: number, microamps: number]

export interface Row {
  readonly title: string
  readonly table: string
  readonly conditions: Conditions
  readonly figures: readonly Figure[]
}

/** The volts and °C of each figure in a row. */
const POINTS = [
  [3, 25],
  [3, 55],
  [3, 85],
  [1.8, 25],
  [3.6, 25],
  [2.4, 55],
  [3.6, 85],
  [1.8, 125],
]

function row(title: string, table: string, conditions: Conditions, microamps: (number | null)[]): Row {
  const figures = microamps.flatMap((value, i): Figure[] => (value ? [[POINTS[i][0], POINTS[i][1], value]] : []))
  return { title, table, conditions, figures }
}

const run = (mhz: number, more = {}): Conditions => ({ mode: 'run', mhz, ...more })
const sleep = (mhz: number, more = {}): Conditions => ({ mode: 'sleep', mhz, ...more })
const [range, lowPower, noCache, flashDown] = [2, true, true, true]

// prettier-ignore
export const CURRENTS: readonly Row[] = [
  row('Run, 80 MHz', 'T27', run(80), [10200, 10300, 10500, 10200, 10300]),
  row('Run, 64 MHz', 'T27', run(64), [8250, 8320, 8460, 8240, 8260]),
  row('Run, 48 MHz', 'T27', run(48), [6280, 6350, 6500, 6170, 6370]),
  row('Run, 16 MHz', 'T27', run(16), [2190, 2240, 2360, 2150, 2220]),
  row('Run, Range 2, 26 MHz', 'T27', run(26, { range }), [2880, 2930, 3050, 2820, 2940]),
  row('Run, Range 2, 4 MHz', 'T27', run(4, { range }), [550, 590, 690, 542, 564]),
  row('Run, Range 2, 100 kHz', 'T27', run(0.1, { range }), [140, 170, 270, 136, 141]),
  row('Run, no cache, 72 MHz', 'T29', run(72, { noCache }), [9060, 9130, 9280, 8770, 9180]),
  row('Run, no cache, 32 MHz', 'T29', run(32, { noCache }), [5490, 5570, 5740, 5220, 5640]),
  row('Run, no cache, Range 2, 8 MHz', 'T29', run(8, { noCache, range }), [1260, 1290, 1400, 1190, 1300]),
  row('Run, SRAM1, 24 MHz', 'T31', run(24, { code: 'SRAM1' }), [3200, 3250, 3380, 3140, 3250]),
  row('Run, SRAM1, Range 2, 100 kHz', 'T31', run(0.1, { code: 'SRAM1', range }), [120, 150, 250, 121, 126]),
  row('Run, SRAM2, 80 MHz', 'PCC', run(80, { code: 'SRAM2' }), [10700, null, null, 10600, 10700]),
  row('LP run, 2 MHz', 'T27', run(2, { lowPower }), [272, 303, 413, 263, 275]),
  row('LP run, 100 kHz', 'T27', run(0.1, { lowPower }), [42, 73, 182, 41.5, 43.3]),
  row('LP run, no cache, 1 MHz', 'T29', run(1, { lowPower, noCache }), [197, 230, 340, 186, 203]),
  row('LP run, SRAM1, flash down, 400 kHz', 'T31', run(0.4, { lowPower, code: 'SRAM1', flashDown }), [61, 90, 197, 59.9, 61.3]),
  row('Sleep, 80 MHz', 'T42', sleep(80), [2960, 3000, 3130, 2950, 2970]),
  row('Sleep, 48 MHz', 'T42', sleep(48), [1880, 1930, 2070, 1780, 1970]),
  row('Sleep, Range 2, 16 MHz', 'T42', sleep(16, { range }), [610, 650, 750, 573, 647]),
  row('Sleep, Range 2, 1 MHz', 'T42', sleep(1, { range }), [150, 170, 270, 140, 149]),
  row('LP sleep, 2 MHz', 'T42', sleep(2, { lowPower }), [96, 126, 233, 92.3, 97.2]),
  row('LP sleep, flash down, 2 MHz', 'T44', sleep(2, { lowPower, flashDown }), [81, 110, 217]),
  row('LP sleep, flash down, 100 kHz', 'T44', sleep(0.1, { lowPower, flashDown }), [18, 47, 155]),
  row('Stop 0', 'T47', { mode: 'stop0' }, [111, 135, 220, 108, 113, 134, 222, 631]),
  row('Stop 1', 'T46', { mode: 'stop1' }, [6.65, 24.9, 93.3, 6.59, 6.7, 24.8, 93.8, 437]),
  row('Stop 1, RTC on LSI', 'T46', { mode: 'stop1', rtc: 'LSI' }, [7.12, 25.4, 94.2, 6.88, 7.25, 25.2, 95.2, 439]),
  row('Stop 1, RTC on LSE crystal', 'T46', { mode: 'stop1', rtc: 'LSE crystal' }, [7.1, 25.2, 93.6, 6.85, 7.34, 25.1, 94.1]),
  row('Stop 2', 'T45', { mode: 'stop2' }, [1.18, 3.97, 15.4, 1.14, 1.26, 3.86, 16, 77]),
  row('Stop 2, RTC on LSI', 'T45', { mode: 'stop2', rtc: 'LSI' }, [1.64, 4.37, 15.8, 1.42, 1.79, 4.22, 16.6, 77.2]),
  row('Stop 2, RTC on LSE bypass', 'T45', { mode: 'stop2', rtc: 'LSE bypass' }, [1.79, 4.55, 16.1, 1.5, 2.04, 4.33, 16.8, 77.6]),
  row('Stop 2, RTC on LSE crystal', 'T45', { mode: 'stop2', rtc: 'LSE crystal' }, [1.67, 4.29, 15.5, 1.43, 1.87, 4.11, 16.2]),
  row('Standby', 'T48', { mode: 'standby' }, [0.15, 0.486, 2.074, 0.114, 0.198, 0.407, 2.608, 10.735]),
  row('Standby, SRAM2 kept', 'T48', { mode: 'standby', sram2: true }, [0.386, 1.133, 4.38, 0.349, 0.433, 1.052, 4.916]),
  row('Standby, IWDG', 'T48', { mode: 'standby', iwdg: true }, [0.438, null, null, 0.317, 0.566]),
  row('Standby, RTC on LSI', 'T48', { mode: 'standby', rtc: 'LSI' }, [0.572, 0.913, 2.599, 0.377, 0.722, 0.756, 3.253]),
  row('Standby, RTC on LSI, IWDG', 'T48', { mode: 'standby', rtc: 'LSI', iwdg: true }, [0.663, null, null, 0.456, 0.885]),
  row('Standby, RTC on LSE crystal', 'T48', { mode: 'standby', rtc: 'LSE crystal' }, [0.652, 0.961, 2.589, 0.416, 0.821, 0.796, 3.235]),
  row('Shutdown', 'T49', { mode: 'shutdown' }, [0.0641, 0.293, 1.554, 0.0298, 0.112, 0.237, 2.041, 9.093]),
  row('Shutdown, RTC on LSE bypass', 'T49', { mode: 'shutdown', rtc: 'LSE bypass' }, [0.422, 0.655, 1.925, 0.21, 0.584, 0.499, 2.511]),
  row('Shutdown, RTC on LSE crystal', 'T49', { mode: 'shutdown', rtc: 'LSE crystal' }, [0.554, 0.791, 2.025, 0.329, 0.729, 0.634, 2.619]),
]

/** Table 52: µs from the event to the first instruction. */
export const WAKE_UPS: readonly [title: string, conditions: Conditions, micros: number][] = [
  ['Stop 0 to flash, MSI 48 MHz', { mode: 'stop0', mhz: 48 }, 5.6],
  ['Stop 0 to SRAM1, MSI 48 MHz', { mode: 'stop0', mhz: 48, code: 'SRAM1' }, 0.7],
  ['Stop 0 to SRAM1, MSI 4 MHz', { mode: 'stop0', range: 2, code: 'SRAM1' }, 2.4],
  ['Stop 1 to flash, HSI16', { mode: 'stop1', mhz: 16, clock: 'HSI16' }, 6.3],
  ['Stop 1 to SRAM1, MSI 24 MHz', { mode: 'stop1', mhz: 24, range: 2, code: 'SRAM1' }, 5.0],
  ['Stop 1 to LP run, MSI 2 MHz', { mode: 'stop1', mhz: 2, lowPower: true }, 12.7],
  ['Stop 2 to flash, MSI 48 MHz', { mode: 'stop2', mhz: 48 }, 8.0],
  ['Stop 2 to flash, HSI16', { mode: 'stop2', mhz: 16, clock: 'HSI16' }, 7.3],
  ['Stop 2 to flash, MSI 4 MHz', { mode: 'stop2', range: 2 }, 10.6],
  ['Standby, MSI 4 MHz', { mode: 'standby' }, 20.1],
  ['Shutdown, MSI 4 MHz', { mode: 'shutdown' }, 256],
]

/** Runs a row's firmware, and gives the µA that it draws at each of the row's supplies and temperatures. */
export function measureRow({ conditions, figures }: Row): number[] {
  const t = chipIn(conditions)
  return figures.map(([vdd, temperature]) => {
    t.context.supply.set({ vdd, temperature })
    return measureAmps(t) * 1e6
  })
}
