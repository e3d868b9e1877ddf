import type { Grid } from '../interpolate'

export type RtcClock = 'LSI' | 'LSE bypass' | 'LSE crystal'

export interface DeepTable {
  readonly source: string
  /** Amperes for each unit of the grids. */
  readonly unit: number
  readonly bare: Grid
  /** With the RTC and its oscillator; a crystal is at low drive. */
  readonly rtc: Partial<Record<RtcClock, Grid>>
}

export const DEEP = {
  stop0: {
    source: 'T47',
    unit: 1e-6,
    bare: [
      [108, 132, 217, 356, 631],
      [110, 134, 219, 358, 634],
      [111, 135, 220, 360, 637],
      [113, 137, 222, 363, 642],
    ],
    rtc: {},
  },
  stop1: {
    source: 'T46',
    unit: 1e-6,
    bare: [
      [6.59, 24.7, 92.7, 208, 437],
      [6.65, 24.8, 92.9, 209, 439],
      [6.65, 24.9, 93.3, 210, 442],
      [6.7, 25.1, 93.8, 212, 447],
    ],
    rtc: {
      LSI: [
        [6.88, 25, 93.1, 209, 439],
        [7.02, 25.2, 93.7, 210, 441],
        [7.12, 25.4, 94.2, 212, 444],
        [7.25, 25.7, 95.2, 214, 449],
      ],
      'LSE bypass': [
        [6.91, 25.2, 93.4, 210, 440],
        [7.04, 25.3, 94.2, 211, 443],
        [7.19, 25.7, 95, 212, 446],
        [7.97, 26, 96.1, 215, 451],
      ],
      'LSE crystal': [
        [6.85, 25, 93, 208.3],
        [6.94, 25.1, 93.2, 209.3],
        [7.1, 25.2, 93.6, 210.3],
        [7.34, 25.4, 94.1, 212.3],
      ],
    },
  },
  stop2: {
    source: 'T45',
    unit: 1e-6,
    bare: [
      [1.14, 3.77, 14.7, 34.7, 77],
      [1.15, 3.86, 15, 35.5, 79.1],
      [1.18, 3.97, 15.4, 36.4, 81.3],
      [1.26, 4.11, 16, 38, 85.1],
    ],
    rtc: {
      LSI: [
        [1.42, 4.04, 15, 34.9, 77.2],
        [1.5, 4.22, 15.4, 35.7, 79.2],
        [1.64, 4.37, 15.8, 36.7, 81.4],
        [1.79, 4.65, 16.6, 38.4, 85.4],
      ],
      'LSE bypass': [
        [1.5, 4.13, 15.2, 35.3, 77.6],
        [1.63, 4.33, 15.6, 36, 79.6],
        [1.79, 4.55, 16.1, 37, 81.8],
        [2.04, 4.9, 16.8, 38.7, 85.6],
      ],
      'LSE crystal': [
        [1.43, 3.99, 14.7, 35],
        [1.54, 4.11, 15, 35.8],
        [1.67, 4.29, 15.5, 36.7],
        [1.87, 4.57, 16.2, 38.3],
      ],
    },
  },
  standby: {
    source: 'T48',
    unit: 1e-9,
    bare: [
      [114, 355, 1540, 4146, 10735],
      [138, 407, 1795, 4828, 12451],
      [150, 486, 2074, 5589, 14291],
      [198, 618, 2608, 6928, 17499],
    ],
    rtc: {
      LSI: [
        [377, 621, 1873, 4564, 11318],
        [464, 756, 2210, 5348, 13166],
        [572, 913, 2599, 6219, 15197],
        [722, 1144, 3253, 7724, 18696],
      ],
      'LSE bypass': [
        [289, 527, 1747, 4402, 11009],
        [396, 671, 2108, 5202, 12869],
        [528, 853, 2531, 6095, 14915],
        [710, 1111, 3115, 7470, 18221],
      ],
      'LSE crystal': [
        [416, 640, 1862, 4479, 11908],
        [514, 796, 2193, 5236, 13689],
        [652, 961, 2589, 6103, 15598],
        [821, 1226, 3235, 7551, 17947],
      ],
    },
  },
  shutdown: {
    source: 'T49',
    unit: 1e-9,
    bare: [
      [29.8, 194, 1110, 3250, 9093],
      [44.3, 237, 1310, 3798, 10473],
      [64.1, 293, 1554, 4461, 12082],
      [112, 420, 2041, 5689, 15186],
    ],
    rtc: {
      'LSE bypass': [
        [210, 378, 1299, 3437, 9357],
        [303, 499, 1577, 4056, 10825],
        [422, 655, 1925, 4820, 12569],
        [584, 888, 2511, 6158, 15706],
      ],
      'LSE crystal': [
        [329, 499, 1408, 3460],
        [431, 634, 1688, 4064],
        [554, 791, 2025, 4795],
        [729, 1040, 2619, 6129],
      ],
    },
  },
  vbat: {
    source: 'T50',
    unit: 1e-9,
    bare: [
      [4, 29, 196, 587, 1663],
      [5.27, 36, 226, 673, 1884],
      [6, 42, 264, 775, 2147],
      [10, 58, 323, 919, 2488],
    ],
    rtc: {
      'LSE bypass': [
        [183, 201, 367, 729],
        [268, 295, 486, 901],
        [376, 412, 602, 1075],
        [508, 558, 752, 1299],
      ],
      'LSE crystal': [
        [302, 344, 521, 915, 1978],
        [388, 436, 639, 1091, 2289],
        [494, 549, 784, 1301, 2656],
        [630, 692, 971, 1571, 3115],
      ],
    },
  },
} satisfies Record<string, DeepTable>

/** Table 48, nA: what keeping SRAM2 adds to Standby. */
export const SRAM2_KEPT: Grid = [
  [235, 641, 2293, 5192, 11213],
  [237, 645, 2303, 5213, 11246],
  [236, 647, 2306, 5221, 11333],
  [235, 646, 2308, 5200, 11327],
]

/** Table 48, nA at 25 °C and each of `VOLTAGES`: Standby with the IWDG, and with the RTC on the LSI as well. */
export const STANDBY_WITH_IWDG = { alone: [317, 391, 438, 566], withRtc: [456, 557, 663, 885] }

/** What ST's calculator adds for the IWDG outside Standby, taken to include the LSI. */
export const IWDG_AMPS = 250e-9

/** The oscillator that each RTC row includes: Table 61, and Table 58 at low drive. */
export const RTC_OSCILLATOR_AMPS: Record<RtcClock, number> = { LSI: 110e-9, 'LSE bypass': 0, 'LSE crystal': 250e-9 }

export interface WakeUpRow {
  readonly source: string
  readonly msi4: number
  readonly msi48?: number
  readonly hsi16?: number
}

/** Mean mA while waking, at 3 V. Stop 0 has Stop 1's figures, as in ST's calculator. */
export const WAKE_UP: Partial<Record<keyof typeof DEEP, WakeUpRow>> = {
  stop0: { source: 'PCC', msi4: 1.7, msi48: 1.47, hsi16: 1.62 },
  stop1: { source: 'T46', msi4: 1.7, msi48: 1.47, hsi16: 1.62 },
  stop2: { source: 'T45', msi4: 2.24, msi48: 1.9, hsi16: 2.1 },
  standby: { source: 'T48', msi4: 1.7 },
  shutdown: { source: 'T49', msi4: 0.6 },
}
