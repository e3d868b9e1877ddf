import { bareChip } from '../support/chip'

/** The ADC clock of the rig is the 4 MHz HCLK. */
export const CYCLE = 250e-9
export const voltsOf = (code) => (3.3 * code) / 4095

let shared

/** Building a chip takes far longer than a test, so each test gets the same one, put back as it was built. */
function freshChip() {
  if (!shared) {
    const t = bareChip()
    shared = { t, samples: [], pristine: t.world.save() }
    t.chip.adc.onSample((sample) => shared.samples.push({ ...sample, at: t.world.scheduler.seconds }))
  }
  shared.t.world.restore(shared.pristine)
  shared.samples = []
  return shared
}

/**
 * ADCs that are powered and ready. Channels 1 to 4 (PC0 to PC3) read 1000, 2000, 3000 and 4000.
 * Time zero, for `trace`, is when it returns.
 */
export function rig({ adcs = [1], ccr = {}, difsel = 0, enable = true } = {}) {
  const { t, samples } = freshChip()
  const cycles = (count) => t.run(count * CYCLE)
  t.enable('ADC1', 'GPIOC')
  t.write('GPIOC_ASCR', 15)
  for (const pin of [0, 1, 2, 3]) t.drive(`PC${pin}`, { volts: voltsOf(1000 * (pin + 1)) })
  t.set('ADC123_COMMON_CCR', { CKMODE: 1, ...ccr })
  if (enable) {
    for (const adc of adcs) t.write(`ADC${adc}_DIFSEL`, difsel)
    for (const adc of adcs) t.set(`ADC${adc}_CR`, { DEEPPWD: 0, ADVREGEN: 1 })
    t.run(100e-6)
    for (const adc of adcs) t.set(`ADC${adc}_CR`, { ADEN: 1 })
    cycles(20)
    for (const adc of adcs) t.write(`ADC${adc}_ISR`, 1)
  }
  const zero = t.world.scheduler.seconds
  const access = (name) => ({
    read: (register) => t.read(`${name}_${register}`),
    write: (register, value) => t.write(`${name}_${register}`, value),
    set: (register, fields) => t.set(`${name}_${register}`, fields),
    /** The names of the flags that are set. */
    flags: () =>
      ['EOSMP', 'EOC', 'EOS', 'OVR', 'JEOC', 'JEOS', 'AWD1', 'AWD2', 'AWD3', 'JQOVF']
        .filter((flag) => t.read(`${name}_ISR.${flag}`))
        .join(' '),
    sequence(...channels) {
      t.set(`${name}_SQR1`, { L: channels.length - 1 })
      channels.forEach((channel, i) => t.set(`${name}_SQR${1 + Math.floor((i + 1) / 5)}`, { [`SQ${i + 1}`]: channel }))
    },
    inject(channels, trigger = {}) {
      const ranks = Object.fromEntries(channels.map((channel, i) => [`JSQ${i + 1}`, channel]))
      t.set(`${name}_JSQR`, { JL: channels.length - 1, JEXTSEL: 0, JEXTEN: 0, ...ranks, ...trigger })
    },
    start: (bit = 'ADSTART') => t.set(`${name}_CR`, { [bit]: 1 }),
    /** One conversion by software, and its result. */
    convert(channel, wait = 700) {
      this.sequence(channel)
      this.start()
      cycles(wait)
      return this.read('DR')
    },
  })
  return {
    t,
    samples,
    cycles,
    adc: access(`ADC${adcs[0]}`),
    slave: access('ADC2'),
    /** Each sample as `channel@cycle`. */
    trace: () => samples.map(({ channel, at }) => `${channel}@${Math.round((at - zero) / CYCLE)}`).join(' '),
    /** A rising edge on EXTI line 11 or 15, from port A. */
    pulse(line) {
      t.enable('GPIOA')
      t.drive(`PA${line}`, 0)
      t.set('GPIOA_MODER', { [`MODE${line}`]: 0 })
      t.drive(`PA${line}`, 1)
      t.drive(`PA${line}`, 0)
    },
  }
}

export const ON_EXTI11 = { EXTSEL: 6, EXTEN: 1 }
export const ON_EXTI15 = { JEXTSEL: 6, JEXTEN: 1 }
